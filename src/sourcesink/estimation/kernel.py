"""The multistate likelihood of an m-array, with its exact gradient (Brownie et al. 1993).

A capture reveals the site, so a history splits into independent stretches from a release to
the next capture or to the end. Animals that share parameters share one sparse m-array. The
gradient is the same recursions run backwards.
"""

import numpy as np

from sourcesink.compiled import kernel
from sourcesink.ledger import Array

_TINY = 1e-300
_LIFT = 1e100
"""Long unseen stretches are scaled up by this, so that they do not underflow."""


@kernel
def minus_log_likelihood(
    logit: Array,
    fixed: Array,
    survival_row: Array,
    capture_row: Array,
    movement_row: Array,
    classes: Array,
    sampled: Array,
    intervals: Array,
    releases: Array,
    never: Array,
    recaptures: Array,
    number: Array,
    gradient: Array,
) -> tuple[float, int]:
    """The value, and the number of impossible cells. `gradient` receives d value / d logit.

    A row of `classes` is: survival, capture and movement profile, sampling pattern, and the
    range of its releases. A row of `releases` is: occasion, site, and the range of its
    recaptures, which are occasion and site in order of time.
    """
    last, k = len(intervals), movement_row.shape[3]
    odds, yes, no = np.empty(len(logit)), np.empty(len(logit)), np.empty(len(logit))
    for r in range(len(logit)):
        odds[r] = np.exp(min(max(logit[r], -50.0), 50.0))
        no[r] = 1 / (1 + odds[r]) if np.isnan(fixed[r]) else 1 - fixed[r]
        yes[r] = odds[r] * no[r] if np.isnan(fixed[r]) else fixed[r]
        gradient[r] = 0.0
    shape = (last + 1, k)
    lives, seen, missed = np.empty(shape), np.empty(shape), np.empty(shape)
    gone, here, lift = np.empty(shape), np.empty(shape), np.empty(last + 1)
    moves, d_step = np.empty((last, k, k)), np.empty((last, k, k))
    d_gone, d_seen, d_here, d_next = np.empty(shape), np.empty(shape), np.empty(k), np.empty(k)
    s_t, s_i = int(survival_row.shape[1] > 1), int(survival_row.shape[2] > 1)
    p_t, p_i = int(capture_row.shape[1] > 1), int(capture_row.shape[2] > 1)
    m_t = int(movement_row.shape[1] > 1)
    total, impossible = 0.0, 0

    for c in range(len(classes)):
        s_c, p_c, m_c, pattern = classes[c, 0], classes[c, 1], classes[c, 2], classes[c, 3]
        start = releases[classes[c, 4], 0]
        # The rates, and gone[t, i]: the chance of never being seen after occasion t.
        for i in range(k):
            gone[last, i], d_gone[last, i] = 1.0, 0.0
        for t in range(last - 1, start - 1, -1):
            for j in range(k):
                r = capture_row[p_c, (t + 1) * p_t, j * p_i, 0]
                seen[t + 1, j] = yes[r] if sampled[pattern, t + 1] else 0.0
                missed[t + 1, j] = no[r] if sampled[pattern, t + 1] else 1.0
                d_seen[t + 1, j], d_gone[t, j] = 0.0, 0.0
            for i in range(k):
                r = survival_row[s_c, t * s_t, i * s_i, 0]
                lives[t, i], dies = yes[r], no[r]
                if intervals[t] != 1.0:
                    lives[t, i] = yes[r] ** intervals[t]
                    dies = no[r] * intervals[t] if no[r] < 1e-10 else 1 - lives[t, i]
                room, weight = 1.0, _TINY
                for j in range(k):
                    r = movement_row[m_c, t * m_t, i, j]
                    if np.isnan(fixed[r]):
                        weight += odds[r]
                    else:
                        room -= fixed[r]
                unseen = 0.0
                for j in range(k):
                    r = movement_row[m_c, t * m_t, i, j]
                    moves[t, i, j] = odds[r] * room / weight if np.isnan(fixed[r]) else fixed[r]
                    unseen += moves[t, i, j] * missed[t + 1, j] * gone[t + 1, j]
                    d_step[t, i, j] = 0.0
                gone[t, i] = dies + lives[t, i] * unseen

        # Each release forward to its last recapture and back. d_step is by lives * moves.
        for release in range(classes[c, 4], classes[c, 5]):
            t0, origin = releases[release, 0], releases[release, 1]
            first, cell = releases[release, 2], releases[release, 3] - 1
            if never[release] > 0:
                impossible += gone[t0, origin] < _TINY
                total += never[release] * np.log(gone[t0, origin] + _TINY)
                d_gone[t0, origin] += never[release] / (gone[t0, origin] + _TINY)
            if cell < first:
                continue
            end, lifted = recaptures[cell, 0], 0
            for j in range(k):
                here[t0 + 1, j], d_next[j] = lives[t0, origin] * moves[t0, origin, j], 0.0
            for t in range(t0 + 1, end):
                mass = 0.0
                for j in range(k):
                    here[t + 1, j] = 0.0
                    mass += here[t, j]
                lift[t] = _LIFT if mass * _LIFT < 1 else 1.0
                lifted += lift[t] > 1
                for i in range(k):
                    onward = here[t, i] * lift[t] * missed[t, i] * lives[t, i]
                    for j in range(k):
                        here[t + 1, j] += onward * moves[t, i, j]
            for t in range(end, t0, -1):
                for i in range(k):
                    d_here[i] = 0.0
                    if t < end:
                        back, onward = 0.0, here[t, i] * lift[t] * missed[t, i]
                        for j in range(k):
                            back += moves[t, i, j] * d_next[j]
                            d_step[t, i, j] += onward * d_next[j]
                        back *= lives[t, i] * lift[t]
                        d_seen[t, i] -= here[t, i] * back
                        d_here[i] = missed[t, i] * back
                if t < end:
                    lifted -= lift[t] > 1
                while cell >= first and recaptures[cell, 0] == t:
                    j = recaptures[cell, 1]
                    chance = here[t, j] * seen[t, j]
                    impossible += chance < _TINY
                    total += number[cell] * (np.log(chance + _TINY) - lifted * np.log(_LIFT))
                    d_here[j] += number[cell] * seen[t, j] / (chance + _TINY)
                    d_seen[t, j] += number[cell] * here[t, j] / (chance + _TINY)
                    cell -= 1
                for j in range(k):
                    d_next[j] = d_here[j]
            for j in range(k):
                d_step[t0, origin, j] += d_next[j]

        # Back through `gone`, and through the links to the logits.
        for t in range(start, last):
            for i in range(k):
                d_lives, room, mean = -d_gone[t, i], _TINY, 0.0
                for j in range(k):
                    onward = d_gone[t, i] * lives[t, i] * moves[t, i, j]
                    d_gone[t + 1, j] += onward * missed[t + 1, j]
                    d_seen[t + 1, j] -= onward * gone[t + 1, j]
                    d_step[t, i, j] += d_gone[t, i] * missed[t + 1, j] * gone[t + 1, j]
                    d_lives += d_step[t, i, j] * moves[t, i, j]
                    if np.isnan(fixed[movement_row[m_c, t * m_t, i, j]]):
                        room += moves[t, i, j]
                        mean += moves[t, i, j] * d_step[t, i, j]
                for j in range(k):
                    r = movement_row[m_c, t * m_t, i, j]
                    gradient[r] -= lives[t, i] * moves[t, i, j] * (d_step[t, i, j] - mean / room)
                r = survival_row[s_c, t * s_t, i * s_i, 0]
                gradient[r] -= d_lives * intervals[t] * lives[t, i] * no[r]
            for j in range(k):
                r = capture_row[p_c, (t + 1) * p_t, j * p_i, 0]
                gradient[r] -= d_seen[t + 1, j] * seen[t + 1, j] * missed[t + 1, j]
    return -total, impossible
