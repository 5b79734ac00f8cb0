"""Readouts over many designs: the Tune tab, the strips on the sliders, Improve, and tables.

Terms:
    aim       The readout that is to be made as good as can be.
    limit     A condition on a readout, which a good design must meet.
    rival     The readout that the aim is traded against.
    trial     The readouts of one design, and why any are missing.
    survey    The trials at every combination of the values of one or two motions.
    front     The designs that no other beats in both the aim and its rival.
"""
