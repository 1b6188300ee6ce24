"""The list of data files that a script has written, each with what reading it must give."""
trials = []

BOX = {"chart": "cartesian", "axes": {"x": {"range": [0, 3], "cells": 6}, "y": {"range": [0, 2], "cells": 4}}}
RING = {"chart": "polar", "axes": {"r": {"range": [0.5, 1.5], "cells": 4}, "phi": {"cells": 12}}}
SPHERE = {"chart": "sphere", "axes": {"theta": {"cells": 90}, "phi": {"cells": 16}}}
CUBE = {"chart": "cubed-sphere", "cells": 5}
SHELL = {"chart": "spherical", "axes": {"r": {"range": [1, 2], "cells": 3}, "theta": {"cells": 5}, "phi": {"cells": 6}}}
PLANE = "x + 10*y"
SPIN = {"cartesian": [0, "z", "-y"]}


def reads(file, grid=BOX, exact=PLANE, bound=1e-12, note="", **value):
    trials.append({"value": {"file": file, **value}, "grid": grid, "exact": exact, "bound": bound, "note": note})
    return file


def refuses(file, words, grid=BOX, **value):
    trials.append({"value": {"file": file, **value}, "grid": grid, "refusal": words})
    return file
