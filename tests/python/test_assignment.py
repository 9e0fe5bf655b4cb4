import runpy
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

import distts
from judges import Seeded, awkward_costs


def best_by_scipy(costs, least, most):
    """A column for each seat. Seats past a centre's least count may go to a dummy point."""
    centres = np.repeat(np.arange(len(most)), most)
    needed = np.concatenate([np.arange(count) < floor for count, floor in zip(most, least)])
    seats = np.vstack([costs[:, centres],
                       np.tile(np.where(needed, np.inf, 0), (most.sum() - len(costs), 1))])
    return seats[linear_sum_assignment(seats)].sum()


class Assignments(Seeded):
    def test_it_equals_scipy(self):
        def check(rng):
            shape = rng.integers(0, rng.choice([5, 40, 40, 600]), 2)
            maximize = rng.random() < 0.3
            costs = np.where(rng.random(shape) < rng.choice([0, 0, 0.3, 0.8]),
                             -np.inf if maximize else np.inf, awkward_costs(rng, shape))
            try:
                theirs = linear_sum_assignment(costs, maximize)
            except ValueError as error:
                with self.assertRaisesRegex(ValueError, str(error)):
                    distts.linear_sum_assignment(costs, maximize)
                return
            rows, columns = distts.linear_sum_assignment(costs, maximize)
            self.assertEqual((rows.dtype, len(set(columns))), (theirs[0].dtype, len(theirs[0])))
            self.assertEqual(rows.tolist(), sorted(set(rows)))
            self.assertAlmostEqual(costs[rows, columns].sum(), costs[theirs].sum(),
                                   delta=1e-9 * np.abs(costs[theirs]).sum())
        self.each_seed(400, check)

    def test_it_raises_what_scipy_raises(self):
        for wrong in ([[np.nan]], [[-np.inf]], [[np.inf]], [1, 2], [["a"]], [[1j]], [[1], [1, 2]],
                      np.array([[1]], object), 3):
            with self.assertRaises(Exception) as theirs:
                linear_sum_assignment(wrong)
            with self.assertRaisesRegex(type(theirs.exception), "^cost_matrix"):
                distts.linear_sum_assignment(wrong)

    def test_bounded_sizes_equal_scipy_cold_and_warm(self):
        def check(rng):
            points, centres = int(rng.choice([1, 9, 60, 450])), int(rng.integers(1, 5))
            costs = awkward_costs(rng, (points, centres))
            counts = np.bincount(rng.integers(0, centres, points), minlength=centres)
            least = np.maximum(0, counts - rng.choice([0, 2, points], centres))
            most = counts + rng.choice([0, 2, 20], centres)
            best = best_by_scipy(costs, least, most)
            near = distts.assign(costs + costs.std() * rng.random(costs.shape), least, most).prices
            for start in (None, near):
                labels, prices = distts.assign(costs, least, most, prices=start)
                sizes = np.bincount(labels, minlength=centres)
                self.assertTrue((least <= sizes).all() and (sizes <= most).all())
                own = costs[np.arange(points), labels]
                self.assertAlmostEqual(own.sum(), best, delta=1e-9 * np.abs(own).sum())
                np.testing.assert_allclose(own + prices[labels], (costs + prices).min(1),
                                           atol=1e-9 * np.abs(costs).max())
        self.each_seed(120, check)

    def test_sizes_that_cannot_hold_are_refused(self):
        costs = np.array([[0, np.inf], [0, np.inf], [0, 1]])
        self.assertEqual(distts.assign(costs).labels.tolist(), [0, 0, 0])
        self.assertEqual(distts.assign(costs, 1, np.inf).labels.tolist(), [0, 0, 1])
        for name, sizes in (("size_min", (2, 3)), ("size_max", (0, 1)), ("size_min", (-1, 3)),
                            ("size_max", (0, 2.5)), ("size_max", (0, [1, 1, 1])),
                            ("size_min", ([2, 0], [1, 3])), ("costs", ([0, 2], 3))):
            with self.assertRaisesRegex(ValueError, f"^{name}"):
                distts.assign(costs, *sizes)

    def test_the_example_of_k_means_keeps_its_bounds(self):
        example = runpy.run_path(Path(__file__).parents[2] / "docs/examples/bounded_kmeans.py")
        points = np.random.default_rng(1).lognormal(size=(3000, 2))
        sizes = np.bincount(example["bounded_kmeans"](points, 6, 450, 550))
        self.assertEqual((sizes.min(), sizes.max()), (450, 550))
