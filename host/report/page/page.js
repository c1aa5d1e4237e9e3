// The page's own words, its first drawing, and what printing and a narrow screen change.
'use strict';

document.title = data.title;
d3.select('#title').text(data.title);
d3.select('#description').text(data.description);
d3.selectAll('[data-say]').text(function() { return say(this.dataset.say); });

let openedToPrint = d3.select(null);
addEventListener('beforeprint', () => { openedToPrint = d3.selectAll('#glossary details:not([open])').property('open', true); });
addEventListener('afterprint', () => openedToPrint.property('open', false));
narrowScreen.addEventListener('change', redrawFigures);
redrawFigures();
