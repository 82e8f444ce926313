"""The modules of DIN 780 part 1 as the paper lists them, and the R20 centre distances; in mm."""

# fmt: off
PREFERRED: tuple[float, ...] = (
    0.05, 0.06, 0.08, 0.1, 0.12, 0.16, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.25, 1.5,
    2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50, 60,
)
SECOND_CHOICE: tuple[float, ...] = (
    0.055, 0.07, 0.09, 0.11, 0.14, 0.18, 0.22, 0.28, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95,
    1.125, 1.375, 1.75, 2.25, 2.75, 3.25, 3.5, 3.75, 4.25, 4.5, 4.75, 5.25, 5.5, 5.75, 6.5, 7, 9,
    11, 14, 18, 22, 27, 28, 30, 36, 39, 42, 45, 55, 70,
)
_R20 = (10, 11.2, 12.5, 14, 16, 18, 20, 22.4, 25, 28, 31.5, 35.5, 40, 45, 50, 56, 63, 71, 80, 90)
# fmt: on
SERIES = {"preferred": PREFERRED, "all": tuple(sorted(PREFERRED + SECOND_CHOICE))}
DISTANCES = tuple(round(n * scale, 1) for scale in (1, 10, 100) for n in _R20 if n * scale <= 2500)
