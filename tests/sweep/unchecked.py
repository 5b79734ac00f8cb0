"""The sentences that need no check, by the reason why not. A checker may list more as UNCHECKED.

Each is a pattern for a whole sentence, in which # stands for a number. A sentence that states a
result at the settings in hand never belongs here.
"""

UNCHECKED = {
    "It says what a plot shows or how to read it, and is the same at all settings.": (
        r"Either one undoes the measuring",
        r"The smallest window that undoes the measuring",
        r"A straight line means that ‖γ_L − γ°‖ falls like exp\(−ρL\)",
        r"Summed over all periods",
        r"One period of ℂ\^K, with (any|its) wrap-around",
        r"The worst relative error over all signals, for each L",
        r"\|γ°\| on a logarithmic scale",
        r"(So L cuts γ° instead|L cuts it to the shaded interval)",
        r"The cut loses all that is outside the shaded interval",
        r"On top is what they cannot reach",
        r"Entry \(j, k\) is g\(x \+ αj − k/β\)",
        r"Where the modulus is at rounding level, the phase is noise",
        r"On K samples only the dots count",
        r"The spectrogram of a signal that the atoms see least",
        r"It hides between the dots, which are its coefficients",
        r"The dots sample this one",
        r"Inner products of γ with g moved by k/β and l/α, over αβ",
        r"Colour is B/A(; 1 is best)?",
        r"The analysis window, scaled to its peak",
        r"This tab has a small grid of its own",
        r".* has its own lattice, so the sidebar's design is not in use",
    ),
    "It is a theorem or a fact about the paper, which tests/numerics checks or the docs cite.": (
        r"No dual of (the Gaussian|the sech|a Hermite function) has compact support(: .*)?",
        r"An? [\w -]+ gives a frame whenever αβ [<≤] 1 \(.*\)",
        r"Slits and holes give no frame; only the simplest are drawn",
        r"Cut γ° never becomes exact, however large L is",
        r"No finite section gives a dual of this window, so there is none to show",
        r"This plot does not apply to a window that has no γ_L",
        r"At αβ = 1, A is α times the least \|Z_α g\|² in this cell, so a zero rules out a frame",
        r"A dual's shifted products γg/β add up to 1, and to 0 with g moved by k/β",
        r"A dual leaves one dot",
        r"LTFAT cuts a narrower section than the paper describes",
        r"For the paper's example that gives the printed distance of 7e-8, where .* gives 4\.0e-9",
        r"This window is a stand-in: the paper does not define MONSTER",
        r"It is the Gaussian with its part in .* raised until B = 6",
    ),
    "It reports a limit of the program. The advice that follows it is tried.": (
        r".* (more|too much) work( than one request may take)?",
        r"The work cap ends the (curve|plot) at L = #",
        r"No grid near K = # has αβ near #: it needs a/M = αβ with a and M dividing K",
        r"The section is too large to (decompose|estimate the paper's bound on ‖γ_L‖)",
        r"At α = #, β = # the atoms are too many or too far apart to draw one by one",
        r"γ° on ℝ is out of reach",
        r"γ° does not die away within reach here, so it cannot be cut",
        r"There is no usable γ_L for L = # at α = #, β = #: the section P_L\(x\) is singular .*",
        r"No L gives a usable γ_L here either",
        r"No γ_L up to L = # is a dual in double precision",
    ),
}
