"""Has other programs write tables and pictures, and compares what sdg reads with what they hold."""

import bz2
import gzip
import itertools
import lzma
import os
import re
import shutil
import subprocess
import sys
import tempfile

import h5py
import numpy
import pandas
import PIL.Image
import png
import scipy.io

PRINT = os.path.abspath(sys.argv[1])
LUMA = numpy.array([0.299, 0.587, 0.114])
random = numpy.random.default_rng(1)
results = []


def run(path):
    return subprocess.run([PRINT, path], capture_output=True, text=True, check=False)


def check(what, path, expected, part=0):
    """Part 0 is the values, and part 1 a picture's labels."""
    done = run(path)
    rows = len(expected)
    read = numpy.array([line.split() for line in done.stdout.splitlines()], float)
    read = read[part * rows : (part + 1) * rows] if path.endswith(".png") else read
    results.append(read.shape == expected.shape and numpy.allclose(read, expected, 1e-14, 1e-15))
    if not results[-1]:
        print("FAIL", what, done.stderr)


def seen(rgba):
    """The brightness on white paper, from the lowest row."""
    return (rgba[..., :3] @ LUMA * rgba[..., 3] + 1 - rgba[..., 3])[::-1]


def every_kind_of_png():
    kinds = [(1, d) for d in (1, 2, 4, 8, 16)] + list(itertools.product((2, 3, 4), (8, 16)))
    sizes = [(1, 1), (2, 3), (5, 1), (13, 17)]
    for (channels, depth), (ny, nx), interlace in itertools.product(kinds, sizes, (False, True)):
        level = random.integers(0, 2**depth, (ny, nx, channels))
        with open("a.png", "wb") as file:
            writer = png.Writer(nx, ny, greyscale=channels < 3, alpha=channels % 2 == 0,
                                bitdepth=depth, interlace=interlace, chunk_limit=50)
            writer.write(file, level.reshape(ny, -1).tolist())
        rgba = numpy.ones((ny, nx, 4))
        rgba[..., :3] = level[..., : 1 if channels < 3 else 3] / (2**depth - 1)
        if channels % 2 == 0:
            rgba[..., 3] = level[..., -1] / (2**depth - 1)
        check(f"PNG {channels} x {depth} bits, {nx} by {ny}", "a.png", seen(rgba))
        if channels < 3:
            check(f"PNG labels of {depth} bits", "a.png", level[::-1, :, 0], 1)


def pillow_and_imagemagick():
    j, i = numpy.mgrid[:70, :90]
    rgba = numpy.dstack([i * j, i * i + j, 3 * i, 255 - j]) + random.integers(0, 3, (70, 90, 4))
    picture = PIL.Image.fromarray(rgba.astype("u1"))
    options = [{}, {"optimize": True}, {"compress_level": 0}]
    kinds = [(picture.convert(mode), o) for mode in "1 L LA RGB RGBA P".split() for o in options]
    kinds += [(picture.convert("RGB").quantize(n), {"transparency": 1}) for n in (2, 4, 16, 200)]
    kinds += [(picture.convert("L"), {"transparency": 40})]
    kinds += [(picture.convert("RGB"), {"transparency": picture.getpixel((5, 5))[:3]})]
    for image, option in kinds:
        image.save("a.png", **option)
        expected = seen(numpy.array(PIL.Image.open("a.png").convert("RGBA")) / 255)
        check(f"Pillow {image.mode} {option}", "a.png", expected)
        if image.mode == "P":
            check("a palette's indices", "a.png", numpy.array(image)[::-1], 1)
    picture.save("a.png")
    subprocess.run("convert a.png -interlace PNG b.png".split(), check=True)
    check("interlaced and filtered", "b.png", seen(numpy.array(picture) / 255))


def arrays():
    types = "b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8".split()
    for kind, order, layout, version in itertools.product(types, "<>", "CF", (1, 2, 3)):
        values = random.integers(-100 if kind[0] in "if" else 0, 2 if kind == "b1" else 100, (3, 5))
        array = numpy.array(values / 7 if kind[0] == "f" else values, order + kind, order=layout)
        with open("a.npy", "wb") as file:
            numpy.lib.format.write_array(file, array, (version, 0))
        check(f"NumPy {order}{kind} {layout} {version}", "a.npy", array.astype(float))


def frames():
    for shape, names, whole in itertools.product([(4, 5), (2, 2), (3, 1)], (0, 1), (0, 1)):
        values = random.integers(50, 900, shape) if whole else random.random(shape)
        frame = pandas.DataFrame(values, columns=list("abcde")[: shape[1]] if names else None)
        options = [{}, {"sep": "\t"}, {"sep": ";", "decimal": ","}, {"quoting": 2}, {"quoting": 1},
                   {"encoding": "utf-16"}, {"index_label": "index"}]
        if names or shape[1] > 3:
            options += [{"index": False}]
        for option in options:
            frame.to_csv("a.csv", **option)
            check(f"pandas {shape} {names} {whole} {option}", "a.csv", values)
    values = random.random((6, 7))
    y, x = numpy.mgrid[:6, :7] / 3
    points = pandas.DataFrame({"k": values.flat, "y (m)": y.flat, "X": x.round(3).flat})
    for index in (False, True):
        points.sample(frac=1, random_state=1).to_csv("a.csv", index=index)
        check("a shuffled list", "a.csv", values)
    numpy.savetxt("a.txt", numpy.c_[x.flat, y.flat, values.flat], header="x y k")
    check("savetxt's list", "a.txt", values)


def follow_advice(path, name, expected, python=False):
    """Runs the command, or the line of Python, that the refusal gives."""
    shutil.copy(path, "IN")
    message = run("IN").stderr
    assert name in message, message
    if python:
        exec(message.split("in Python: ")[1], globals())
    else:
        subprocess.run(re.search("`(.*?)`", message)[1], shell=True, check=True)
    made = next(file for file in os.listdir() if file.startswith("OUT"))
    check(f"the advice for {name}", made, expected)
    os.remove(made)


def formats_that_are_not_read():
    level = numpy.kron([[255, 0], [0, 0]], numpy.ones((16, 16))).astype("u1")
    picture, values = PIL.Image.fromarray(level).convert("RGB"), random.random((3, 4))
    for name in ("TIFF", "JPEG", "BMP", "GIF", "WebP", "PPM"):
        picture.save("picture", name, **{"JPEG": {"quality": 100}, "WebP": {"lossless": True}}.get(name, {}))
        follow_advice("picture", name, level[::-1] / 255)
    PIL.Image.fromarray(values.astype("f4")).save("a.tif")
    follow_advice("a.tif", "TIFF", values.astype("f4")[::-1], python=True)
    for name, module in (("gzip", gzip), ("bzip2", bz2), ("xz", lzma)):
        with module.open("packed", "wb") as file:
            numpy.savetxt(file, values)
        follow_advice("packed", name, values)
    numpy.savez_compressed("a.npz", OUT=values)
    follow_advice("a.npz", "npz", values)
    with h5py.File("a.h5", "w") as file:
        file["NAME"] = values
    follow_advice("a.h5", "HDF5", values, python=True)
    scipy.io.savemat("a.mat", {"NAME": values})
    follow_advice("a.mat", "MATLAB", values, python=True)
    with scipy.io.netcdf_file("a.nc", "w") as file:
        file.createDimension("y", 3)
        file.createDimension("x", 4)
        file.createVariable("NAME", "d", ("y", "x"))[:] = values
    follow_advice("a.nc", "NetCDF", values, python=True)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for group in (every_kind_of_png, pillow_and_imagemagick, arrays, frames,
                  formats_that_are_not_read):
        group()
print(f"{sum(results)} of {len(results)} files were read as they were written")
sys.exit(not all(results))
