// The parts of plotly that we draw with. None of them needs `eval`.
import bar from 'plotly.js/lib/bar';
import Plotly from 'plotly.js/lib/core';
import 'plotly.js/dist/plotly.css';

Plotly.register([bar]);

export { Plotly };
