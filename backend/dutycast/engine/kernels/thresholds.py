"""Sums of squares of the threshold smoothing model, with the return equation concentrated out.

With w = 1 - alpha, the filtered return u[t] = y[t] - alpha[t] y[t-1] is regressed on w[t] and on
x[t] = w[t] u[t-1] / w[t-1]. `lagged[t]` holds y[t], y[t-1] and y[t-2], standardised.
"""

import math

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.kernels.compiler import kernel, lean_kernel

# Alphas go through in batches that sit at fixed offsets in one array, which lets the loops vectorise.
_LANES = 144
_LOW, _GAP, _INVERSE, _INVERSE_GAP, _UU, _BEST, _AT = (row * _LANES for row in range(7))
_WW, _WX, _XX, _WU, _XU = (row * _LANES for row in range(7, 12))
_TOTAL = 5 * _LANES
_RIDGE = 1e-11


@lean_kernel
def _explained(ww: float, wx: float, xx: float, wu: float, xu: float) -> float:
    """The ridge leaves the intercept's share where x does not vary within a regime."""
    xx += _RIDGE * (xx + ww)
    return (xx * wu * wu - 2.0 * wx * wu * xu + ww * xu * xu) / (ww * xx - wx * wx)


@lean_kernel
def _add(work: Floats, lanes: int, y: float, y1: float, y2: float, now: float, before: float) -> None:
    for g in range(lanes):
        alpha = work[_LOW + g] + now * work[_GAP + g]
        w, u = 1.0 - alpha, y - alpha * y1
        x = y1 - (work[_LOW + g] + before * work[_GAP + g]) * y2
        x *= w * (work[_INVERSE + g] + before * work[_INVERSE_GAP + g])
        work[_WW + g] += w * w
        work[_WX + g] += w * x
        work[_XX + g] += x * x
        work[_WU + g] += w * u
        work[_XU + g] += x * u
        work[_UU + g] += u * u


@lean_kernel
def _try_split(work: Floats, lanes: int, position: float) -> None:
    for g in range(lanes):
        ww, wx, xx, wu, xu = work[_WW + g], work[_WX + g], work[_XX + g], work[_WU + g], work[_XU + g]
        gain = _explained(ww, wx, xx, wu, xu) + _explained(
            work[_TOTAL + _WW + g] - ww,
            work[_TOTAL + _WX + g] - wx,
            work[_TOTAL + _XX + g] - xx,
            work[_TOTAL + _WU + g] - wu,
            work[_TOTAL + _XU + g] - xu,
        )
        best, at = work[_BEST + g], work[_AT + g]
        work[_AT + g] = position if gain > best else at
        work[_BEST + g] = gain if gain > best else best


@kernel
def scan(
    lagged: Floats, states: Floats, orders: Ints, allowed: Bools, alphas: Floats, sse: Floats, splits: Ints
) -> None:
    """Fills `sse[j, k, g]` and `splits[j, k, g]` with the best split of the return equation.

    `states[k, t + 1]` is 1 where smoothing is high at t, `alphas[g]` is (high, low), and `orders[j]` sorts the
    sample by an indicator, to be split after any `allowed[j]` position. The last j is for no split.
    """
    work = np.empty(17 * _LANES)
    count = len(lagged)
    for start in range(0, len(alphas), _LANES):
        lanes = min(_LANES, len(alphas) - start)
        for g in range(lanes):
            high, low = alphas[start + g, 0], alphas[start + g, 1]
            work[_LOW + g], work[_GAP + g] = low, high - low
            work[_INVERSE + g] = 1.0 / (1.0 - low)
            work[_INVERSE_GAP + g] = 1.0 / (1.0 - high) - 1.0 / (1.0 - low)
        for k in range(len(states)):
            for cell in range(_UU, _XU + _LANES):
                work[cell] = 0.0
            for t in range(count):
                _add(work, lanes, lagged[t, 0], lagged[t, 1], lagged[t, 2], states[k, t + 1], states[k, t])
            for cell in range(_WW, _XU + _LANES):
                work[_TOTAL + cell] = work[cell]
            for g in range(lanes):
                for j in range(len(sse)):
                    sse[j, k, start + g] = work[_UU + g]
                sse[len(orders), k, start + g] -= _explained(
                    work[_WW + g], work[_WX + g], work[_XX + g], work[_WU + g], work[_XU + g]
                )
            for j in range(len(orders)):
                for cell in range(_BEST, _XU + _LANES):
                    work[cell] = 0.0
                last = count - 1
                while not allowed[j, last]:
                    last -= 1
                for g in range(lanes):
                    work[_AT + g] = last
                for position in range(last + 1):
                    t = orders[j, position]
                    now, before = states[k, t + 1], states[k, t]
                    _add(work, lanes, lagged[t, 0], lagged[t, 1], lagged[t, 2], now, before)
                    if allowed[j, position]:
                        _try_split(work, lanes, float(position))
                for g in range(lanes):
                    sse[j, k, start + g] -= work[_BEST + g]
                    splits[j, k, start + g] = int(work[_AT + g])


@lean_kernel
def _concentrated(cells: Floats, high: float, low: float) -> float:
    """`high` and `low` are 1 - alpha. `cells` are moments by return regime, smoothing regime and its lag."""
    total = 0.0
    for regime in range(2):
        ww = wx = xx = wu = xu = 0.0
        for pair in range(4):
            c = 4 * regime + pair
            w, before = high if pair >= 2 else low, high if pair % 2 else low
            a, b, ratio = 1.0 - w, 1.0 - before, w / before
            ww += w * w * cells[c, 3, 3]
            wu += w * (cells[c, 3, 0] - a * cells[c, 3, 1])
            wx += w * ratio * (cells[c, 3, 1] - b * cells[c, 3, 2])
            xx += ratio * ratio * (cells[c, 1, 1] - 2.0 * b * cells[c, 2, 1] + b * b * cells[c, 2, 2])
            xu += ratio * (cells[c, 1, 0] - a * cells[c, 1, 1] - b * cells[c, 2, 0] + a * b * cells[c, 2, 1])
            total += cells[c, 0, 0] - 2.0 * a * cells[c, 1, 0] + a * a * cells[c, 1, 1]
        if ww > 0.0:
            total -= _explained(ww, wx, xx, wu, xu)
    return total


@kernel
def descend(
    lagged: Floats, states: Floats, regimes: Bools, limits: Floats, alphas: Floats, sse: Floats
) -> None:
    """Moves each `alphas[i]` to a local minimum, given `states[i]` and the return `regimes[i]`.

    A compass search in log |1 - alpha|, whose diagonal follows the valley near alpha = 1. `limits[i, regime]`
    are the least and greatest 1 - alpha, of one sign. With no high state the two alphas stay equal.
    """
    for i in range(len(alphas)):
        cells = np.zeros((8, 4, 4))
        switching = False
        for t in range(len(lagged)):
            c = 4 * int(regimes[i, t]) + int(2.0 * states[i, t + 1] + states[i, t])
            switching = switching or states[i, t] > 0.0
            cells[c, 3, 3] += 1.0
            for row in range(3):
                cells[c, 3, row] += lagged[t, row]
                for column in range(row + 1):
                    cells[c, row, column] += lagged[t, row] * lagged[t, column]
        high, low = 1.0 - alphas[i, 0], 1.0 - alphas[i, 1]
        best, step = _concentrated(cells, high, low), 1.05
        for _ in range(5000):
            from_high, from_low, moved = high, low, False
            for up in range(-1, 2):
                for across in range(-1, 2):
                    if (up == 0 and across == 0) or (up != across and not switching):
                        continue
                    one = from_high * (step if up > 0 else 1.0 / step if up < 0 else 1.0)
                    two = from_low * (step if across > 0 else 1.0 / step if across < 0 else 1.0)
                    one = min(max(one, limits[i, 0, 0]), limits[i, 0, 1])
                    two = min(max(two, limits[i, 1, 0]), limits[i, 1, 1])
                    value = _concentrated(cells, one, two)
                    if value < best - 1e-14 * abs(best):
                        best, high, low, moved = value, one, two, True
            if not moved:
                step = math.sqrt(step)
                if step < 1.0 + 1e-8:
                    break
        alphas[i, 0], alphas[i, 1], sse[i] = 1.0 - high, 1.0 - low, best
