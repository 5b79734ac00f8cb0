"""From settings to numbers and sentences, in pure stages that know nothing of Panel or Bokeh."""
