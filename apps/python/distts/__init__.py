"""Exact solutions of transportation and assignment problems, in one call."""
from ._assignment import Assignment, assign, linear_sum_assignment
from ._core import InputError, version as __version__
from ._emd import emd, emd2
from ._transport import Plan, transport

__all__ = ['Assignment', 'InputError', 'Plan', '__version__', 'assign', 'emd', 'emd2',
           'linear_sum_assignment', 'transport']
