"""Pictures of the virtual screen. Blender's own screenshots are black under software OpenGL."""

import ctypes

import bpy
import numpy as np

_ALL_PLANES, _PIXMAP = 0xFFFFFFFF, 2


class _Image(ctypes.Structure):
    _fields_ = (("header", ctypes.c_int * 4), ("data", ctypes.POINTER(ctypes.c_uint8)))


def grab(width, height):
    """Return the screen's pixels as RGB bytes, from the bottom row up, as Blender counts them."""
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = x11.XDefaultRootWindow.restype = ctypes.c_void_p
    x11.XGetImage.restype = ctypes.POINTER(_Image)
    display = ctypes.c_void_p(x11.XOpenDisplay(None))
    root = ctypes.c_void_p(x11.XDefaultRootWindow(display))
    image = x11.XGetImage(display, root, 0, 0, width, height, ctypes.c_ulong(_ALL_PLANES), _PIXMAP)
    pixels = np.ctypeslib.as_array(image.contents.data, (height, width, 4))[::-1, :, 2::-1].copy()
    x11.XDestroyImage(image)
    x11.XCloseDisplay(display)
    return pixels


def save(pixels, path):
    height, width, _ = pixels.shape
    image = bpy.data.images.new("Screen", width, height)
    rgba = np.dstack([pixels / 255, np.ones((height, width))])
    image.pixels.foreach_set(rgba.astype(np.float32).ravel())
    image.file_format = "PNG"
    image.save(filepath=str(path))
    bpy.data.images.remove(image)
