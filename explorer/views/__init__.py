"""The parts of the page. They draw what they are given and never compute.

Terms:
    node      One HTML element. The server sets its attributes, and hears what is entered in it.
    pane      The one Panel component that holds all the nodes and the Bokeh figures.
    layout    Where the header, the banner, the dock and the plots go.
    dock      The region with the open tab's controls and the sidebar.
    control   The nodes for one setting. A dial is a control with a typed field and a slider.
    rank      A control's place in order of importance. The last are hidden where room is short.
    card      A plot with its title, caption, legend and finding.
    finding   The sentence under a plot that is computed from its data.
    strip     On a slider, the aim along its length. In a tab's `strips`, a thin plot above another.
    picture   The attributes and the plots' data that show one result.
    reel      A series of pictures, packed so that the browser can play them without the server.
"""
