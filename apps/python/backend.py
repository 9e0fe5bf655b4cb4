"""Lets pip build the package with CMake. It needs nothing from an index, so it works offline."""
import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

SOURCES = ('CMakeLists.txt', 'pyproject.toml', 'README.md', 'cmake', 'model', 'apps/python')
NEEDS = 'on Debian: apt install g++ cmake make libfmt-dev libhwy-dev python3-dev'


def version() -> str:
    return str(re.findall(r'project\(distts VERSION (\S+)', Path('CMakeLists.txt').read_text())[0])


def metadata() -> bytes:
    project = tomllib.loads(Path('pyproject.toml').read_text())['project']
    lines = ['Metadata-Version: 2.2', f'Name: {project["name"]}', f'Version: {version()}',
             f'Summary: {project["description"]}',
             f'Requires-Python: {project["requires-python"]}',
             *(f'Requires-Dist: {need}' for need in project['dependencies']), '']
    return '\n'.join(lines).encode()


def compile_package() -> dict[str, bytes]:
    if not shutil.which('cmake'):
        sys.exit(f'distts: cmake is missing; {NEEDS}')
    with tempfile.TemporaryDirectory() as build:
        for words in (['-S', '.', '-B', build, '-DDISTTS_PYTHON=ON', '-DDISTTS_LIBRARY=OFF',
                       f'-DPython3_EXECUTABLE={sys.executable}',
                       *(['-G', 'Ninja'] if shutil.which('ninja') else [])],
                      ['--build', build, '--parallel', str(os.cpu_count() or 1)]):
            if subprocess.call(['cmake', *words]) != 0:
                sys.exit(f'distts: the build failed; for what it needs, {NEEDS}')
        return {f'distts/{file.name}': file.read_bytes()
                for file in sorted(Path(build, 'python/distts').iterdir())}


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    tag = 'cp311-abi3-' + re.sub(r'[-.]', '_', sysconfig.get_platform())
    info = f'distts-{version()}.dist-info'
    files = compile_package()
    files[f'{info}/METADATA'] = metadata()
    files[f'{info}/WHEEL'] = (
        f'Wheel-Version: 1.0\nGenerator: distts\nRoot-Is-Purelib: false\nTag: {tag}\n'.encode())
    record = ''
    for path, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b'=').decode()
        record += f'{path},sha256={digest},{len(data)}\n'
    files[f'{info}/RECORD'] = f'{record}{info}/RECORD,,\n'.encode()
    name = f'distts-{version()}-{tag}.whl'
    with zipfile.ZipFile(Path(wheel_directory, name), 'w', zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    top = f'distts-{version()}'
    with tarfile.open(Path(sdist_directory, f'{top}.tar.gz'), 'w:gz') as archive:
        for source in SOURCES:
            archive.add(source, f'{top}/{source}',
                        filter=lambda entry: None if '__pycache__' in entry.name else entry)
        entry = tarfile.TarInfo(f'{top}/PKG-INFO')
        entry.size = len(metadata())
        archive.addfile(entry, io.BytesIO(metadata()))
    return f'{top}.tar.gz'
