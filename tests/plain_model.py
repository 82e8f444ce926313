"""A slow second rating: one pair, angles and millimetres, branches and root finders.

It shares no code with the model. The case must give the allowance, and the pair must be free of
undercut and interference.
"""

from math import acos, atan, cos, floor, log, log10, pi, radians, sin, sqrt, tan

from scipy.integrate import quad
from scipy.optimize import brentq


def inv(angle):
    return tan(angle) - angle


def tolerance(class_5, quality):
    value = class_5 * 2 ** ((quality - 5) / 2)
    step = 1 if value > 10 else 0.5 if value >= 5 else 0.1
    return floor(value / step + 0.5 + 1e-9) * step


def on_life_curve(cycles, static, knee, static_stress, reference_stress, life_floor):
    if cycles <= static:
        return static_stress
    if cycles <= knee:
        exponent = log10(static_stress / reference_stress) / log10(knee / static)
        return reference_stress * (knee / cycles) ** exponent
    return reference_stress * life_floor ** (log(min(cycles, 1e10) / knee) / log(1e10 / knee))


def plain_rating(case):
    z, x, m, b = case.gears.teeth, case.gears.shift, case.gears.module, case.gears.face_width[0]
    made, steels, material, rack = case.manufacture, case.material.steels, case.material, case.rack
    alpha, u, both = radians(rack.pressure_angle), z[1] / z[0], (0, 1)
    soft = [steel.treatment == "through_hardened" for steel in steels]
    nitrided = [steel.treatment == "nitrided" for steel in steels]

    wanted = inv(alpha) + 2 * tan(alpha) * sum(x) / sum(z)
    alpha_w = brentq(lambda angle: inv(angle) - wanted, 1e-3, 1.4, xtol=1e-15)
    a = m * sum(z) / 2 * cos(alpha) / cos(alpha_w)
    k = sum(x) - (a - m * sum(z) / 2) / m
    x_E = [x[i] + made.thickness_allowance[i] / (2 * m * tan(alpha)) for i in both]
    d = [m * teeth for teeth in z]
    d_b = [value * cos(alpha) for value in d]
    d_a = [d[i] + 2 * m * (rack.addendum[i] + x[i] - k) for i in both]
    d_f = [d[i] - 2 * m * (rack.dedendum[i] - x[i]) for i in both]
    tan_a = [tan(acos(d_b[i] / d_a[i])) for i in both]
    part = [z[i] / (2 * pi) * (tan_a[i] - tan(alpha_w)) for i in both]
    eps = sum(part)

    def shared(s):
        return abs(s) / sum(-part[1] <= s + n <= part[0] for n in range(-4, 5))

    kinks = [0, *(end + n for end in (-part[1], part[0]) for n in range(-3, 4))]
    inside = [s for s in kinks if -part[1] < s < part[0]]
    loss = 2 * pi * (1 / z[0] + 1 / z[1]) * quad(shared, -part[1], part[0], points=inside)[0]

    n1, K_A = case.duty.speed, case.duty.application_factor
    F_t = 6e7 * case.duty.power / (pi * d[0] * n1)
    v, w = pi * d[0] * n1 / 6e4, K_A * F_t / b
    q = 0.04723 + 0.15551 / z[0] + 0.25791 / z[1] - 0.00635 * x[0] - 0.11654 * x[0] / z[0]
    q += -0.00193 * x[1] - 0.24188 * x[1] / z[1] + 0.00529 * x[0] ** 2 + 0.00182 * x[1] ** 2
    C_B = [(1 + 0.5 * (1.2 - h)) * (1 - 0.02 * (20 - rack.pressure_angle)) for h in rack.dedendum]
    E, nu, rho = material.youngs_modulus, material.poisson_ratio, material.density
    c = 0.8 / q * sum(C_B) / 2 * 2 * E[0] * E[1] / sum(E) / 206000
    if w < 100:
        c *= (w / 100) ** 0.25
    c_gamma = c * (0.75 * eps + 0.25)
    masses = [
        pi / 32 * rho[i] * 1e-9 * ((d_a[i] + d_f[i]) / 2) ** 4 / (d_b[i] / 2) ** 2 for i in both
    ]
    N = n1 / (30000 / (pi * z[0]) * sqrt(c_gamma * sum(masses) / (masses[0] * masses[1])))

    def run_in(value, of_soft, of_hard):
        worn = 0
        for i in both:
            if soft[i]:
                limit = of_soft[2] if v > 10 else of_soft[1] if v > 5 else 1e9
                worn += min(min(of_soft[0] * value, limit) / steels[i].flank_strength, value)
            else:
                worn += min(of_hard[0] * value, of_hard[1])
        return value - worn / 2

    f_pb = max(tolerance(0.001 * d[i] + 0.4 * m + 5, made.quality[i]) for i in both) * cos(alpha)
    f_f = max(tolerance(0.55 * m + 5, quality) for quality in made.quality)
    f_pb, f_f = (run_in(f, (160, 12800, 6400), (0.075, 3)) for f in (f_pb, f_f))
    C_a = sum((s.flank_strength / 97 - 18.45) ** 2 / 18 + 1.5 for s in steels) / 2
    B_p, B_f, B_k = c * f_pb / w, c * f_f / w, 1 if max(made.quality) > 5 else abs(1 - c * C_a / w)
    C2, C3, C4, C6 = 0.34, 0.23, 0.9, 0.47
    if eps > 2:
        C2, C3 = 0.57 / (eps - 0.3), 0.096 / (eps - 1.56)
        C4, C6 = (0.57 - 0.05 * eps) / (eps - 1.44), 0.12 / (eps - 1.74)
    C7 = 0.75 if eps <= 1.5 else 0.125 * sin(pi * (eps - 2)) + 0.875 if eps <= 2.5 else 1
    main, fast = 0.32 * B_p + C2 * B_f + C4 * B_k + 1, 0.47 * B_p + C6 * B_f + C7
    if (0.85 if w >= 100 else 0.5 + 0.35 * sqrt(w / 100)) >= N:
        regime, K_v = "below", N * (0.32 * B_p + C2 * B_f + C3 * B_k) + 1
    elif N <= 1.15:
        regime, K_v = "in", main
    elif N < 1.5:
        regime, K_v = "just above", fast + (main - fast) * (1.5 - N) / 0.35
    else:
        regime, K_v = "above", fast
    K_v = max(K_v, 1)

    F_bx = made.mesh_misalignment
    if F_bx is None:
        slope = [0.05 * sqrt(d[i]) + 0.35 * sqrt(b) + 4 for i in both]
        f_ma = sqrt(sum(slope[i] ** 2 * 2 ** (made.quality[i] - 5) for i in both))
        floors = [0.005 * w * K_v, *(slope[i] * 2 ** ((made.quality[i] - 7) / 2) for i in both)]
        F_bx = max(1.33 * 0.023 * w * K_v * (b / d[0]) ** 2 + f_ma, *floors)
    wedge = run_in(F_bx, (320, 25600, 12800), (0.15, 6)) * 0.85 * c_gamma / (w * K_v)
    K_Hb = sqrt(2 * wedge) if wedge >= 2 else 1 + wedge / 2
    b_h = max(min(b / (m * (rack.addendum[i] + rack.dedendum[i] - k)) for i in both), 3)
    K_Fb = K_Hb ** (b_h**2 / (1 + b_h + b_h**2))
    term = c_gamma * max(f_pb, f_f) / (w * K_v * K_Hb)
    K_a = eps / 2 * (0.9 + 0.4 * term) if eps <= 2 else 0.9 + 0.4 * sqrt(2 - 2 / eps) * term
    Z_eps = sqrt((4 - eps) / 3) if eps <= 2 else 1
    K_Ha, K_Fa = (min(max(K_a, 1), top) for top in (1 / Z_eps**2, eps / (0.25 * eps + 0.75)))

    Z_H = sqrt(2 * cos(alpha_w) / (cos(alpha) ** 2 * sin(alpha_w)))
    Z_E = sqrt(1 / (pi * sum((1 - nu[i] ** 2) / E[i] for i in both)))
    sigma_H = Z_H * Z_E * Z_eps * sqrt(w / d[0] * (u + 1) / u * K_v * K_Hb * K_Ha)
    weak, oil = min(s.flank_strength for s in steels), case.lubricant.viscosity
    C_L = 0.83 if weak < 850 else 0.91 if weak > 1200 else weak / 4375 + 0.63571429
    C_R = 0.15 if weak < 850 else 0.08 if weak > 1200 else 0.32 - 0.0002 * weak
    rho_red = d_b[0] * d_b[1] / (2 * sum(d_b)) * tan(alpha_w)
    film = C_L + 4 * (1 - C_L) / (1.2 + 134 / oil) ** 2
    film *= C_L + 0.02 + 2 * (0.98 - C_L) / sqrt(0.8 + 32 / v)
    film *= (3 / (sum(made.flank_roughness) / 2 * (10 / rho_red) ** (1 / 3))) ** C_R

    result = {"regime": regime, "center_distance": a, "contact_ratio": eps, "loss_factor": loss}
    result |= {"K_v": K_v, "K_Hbeta": K_Hb, "K_Fbeta": K_Fb, "K_Halpha": K_Ha, "K_Falpha": K_Fa}
    for i, gear in enumerate(("pinion", "wheel")):
        j, steel, cycles = 1 - i, steels[i], 60 * case.duty.life * n1 * z[0] / z[i]
        own, other = tan_a[i] - 2 * pi / z[i], tan_a[j] - (eps - 1) * 2 * pi / z[j]
        contact = sigma_H * max(tan(alpha_w) / sqrt(own * other), 1)
        Z_W = Z_W_static = 1
        if soft[i] and not soft[j]:
            Rz, HB = made.flank_roughness, min(max(steel.hardness, 130), 470)
            Rz_H = (
                Rz[j] * (10 / rho_red) ** 0.33 * (Rz[j] / Rz[i]) ** 0.66 / (oil * v / 1500) ** 0.33
            )
            Z_W = max((1.2 - (HB - 130) / 1700) * (3 / min(max(Rz_H, 3), 16)) ** 0.15, 1)
            Z_W_static = 1.05 - (HB - 130) / 6800
        elif all(soft) and i == 1 and (harder := steels[0].hardness / steel.hardness) >= 1.2:
            Z_W = 1 + (0.00698 if harder > 1.7 else 0.00898 * harder - 0.00829) * (u - 1)
        peak, knee = (1.3, 2e6) if nitrided[i] else (1.6, 5e7)
        life_floor = material.life_factor_floor[i]
        flank = on_life_curve(cycles, 1e5, knee, peak * Z_W_static, film * Z_W, life_floor)

        h, r = rack.dedendum[i], rack.fillet[i]
        G = r - h + x_E[i]
        E_tool = pi / 4 - h * tan(alpha) - (1 - sin(alpha)) * r / cos(alpha)
        H, theta = 2 / z[i] * (pi / 2 - E_tool) - pi / 3, pi / 6
        for _ in range(200):
            theta = 2 * G / z[i] * tan(theta) - H
        s_Fn = z[i] * sin(pi / 3 - theta) + sqrt(3) * (G / cos(theta) - r)
        rho_F = r + 2 * G**2 / (cos(theta) * (z[i] * cos(theta) ** 2 - 2 * G))
        alpha_e = atan(tan_a[i] - 2 * pi / z[i] * (eps - 1))
        gamma = (pi / 2 + 2 * x_E[i] * tan(alpha)) / z[i] + inv(alpha) - inv(alpha_e)
        arm = (cos(gamma) - sin(gamma) * tan(alpha_e - gamma)) * d_b[i] / cos(alpha_e) / m
        h_Fe = (arm - z[i] * cos(pi / 3 - theta) - G / cos(theta) + r) / 2
        Y_F = 6 * h_Fe * cos(alpha_e - gamma) / (s_Fn**2 * cos(alpha))
        q_s = s_Fn / (2 * rho_F)
        Y_S = (1.2 + 0.13 * s_Fn / h_Fe) * q_s ** (1 / (1.21 + 2.3 * h_Fe / s_Fn))
        root = w / m * Y_F * Y_S * K_v * K_Fb * K_Fa

        Rz = made.root_roughness[i]
        slip, Y_static, Y_X = 0.003, 2.5 * (0.44 * Y_S + 0.12), max(1.05 - 0.01 * m, 0.8)
        Y_R = 1.12 if Rz < 1 else 1.674 - 0.529 * (Rz + 1) ** 0.1
        if nitrided[i]:
            slip, Y_static = 0.1005, 1.6 * (0.2 * Y_S + 0.6)
            Y_R = 1.025 if Rz < 1 else 4.299 - 3.259 * (Rz + 1) ** 0.0058
        if soft[i]:
            slip = {490: 0.0281, 900: 0.0039, 1000: 0.0014}[steel.yield_strength]
            t = 0.82 * (300 / steel.yield_strength) ** 0.25
            Y_static, Y_X = 2.5 * (1 + t * (Y_S - 1)) / (1 + t), max(1.03 - 0.006 * m, 0.85)
        Y_d = (1 + sqrt(slip * (1 + 2 * q_s) / 5)) / (1 + sqrt(slip * 6 / 5))
        long_life = Y_d * Y_R * min(Y_X, 1)
        Y = on_life_curve(cycles, 1e4 if soft[i] else 1e3, 3e6, Y_static, long_life, life_floor)
        result[gear] = {
            "Y_F": Y_F,
            "Y_S": Y_S,
            "flank_safety": steel.flank_strength * flank / contact,
            "root_safety": 2 * steel.root_strength * Y / root,
        }
    return result
