"""Reading the pictures that are drawn as SVG."""

import re
from xml.etree import ElementTree

import numpy as np


def drawings(html):
    """The points of each picture's first path."""
    paths = [ElementTree.fromstring(svg).find("path").get("d") for svg in re.findall("<svg.*?</svg>", html)]
    return [np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", path), float) for path in paths]
