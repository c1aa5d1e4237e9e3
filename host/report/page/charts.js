// What every figure shares: the reader's choices, panels with axes, and legends.
'use strict';

const WIDTH = 1040, NARROW_WIDTH = 380;
const narrowScreen = matchMedia('screen and (max-width: 640px)');
// Okabe and Ito's colours, which colour-blind readers can tell apart.
const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#8c6d00'];
const GREY = '#7d8590', INK = '#1c2430';

const state = {view: 0, chosen: [], options: {}};
const figures = [];
const redrawFigures = () => figures.forEach(redraw => redraw());
const pastYears = d3.range(data.firstYear, data.firstFuture);
const axisLabel = key => say(`axis.${key}`, {unit: data.unit});

// `draw(figure)` is called again whenever a choice changes. It returns false to hide the figure.
function addFigure(section, id, title, draw) {
  const node = d3.select(section).append('figure').attr('id', id);
  const redraw = () => {
    node.selectAll('*').remove();
    const heading = node.append('div').attr('class', 'heading');
    heading.append('h3').text(title);
    const drawing = node.append('div').attr('class', 'drawing');
    const figure = {
      id, heading, drawing,
      caption: (...parts) => node.append('figcaption').text(sentences(...parts)),
      choose: (label, names, first = 0) => addSelector(heading, `${id}/${label}`, label, names, first, redraw),
      option: (name, otherwise) => state.options[`${id}/${name}`] === undefined ? otherwise : state.options[`${id}/${name}`],
      set: (name, value) => { state.options[`${id}/${name}`] = value; redraw(); },
      svg: (height, width = WIDTH) => drawing.append('svg').attr('viewBox', `0 0 ${width} ${height}`).attr('width', width).attr('height', height)
          .classed('wide', width === WIDTH).attr('role', 'img').attr('aria-label', title).attr('font-family', 'Helvetica, Arial, sans-serif').attr('font-size', 12).attr('fill', INK),
    };
    node.style('display', draw(figure) === false ? 'none' : null);
    const svg = drawing.select('svg').node();
    if (svg) heading.append('button').attr('class', 'svg').text(say('page.save_svg')).on('click', () => save(`${id}.svg`, 'image/svg+xml', new XMLSerializer().serializeToString(svg)));
  };
  figures.push(redraw);
}

function addSelector(heading, key, label, names, first, redraw) {
  const chosen = state.options[key] < names.length ? state.options[key] : first;
  if (names.length < 2) return chosen;
  const select = heading.append('label').text(label + ' ').append('select').attr('name', label);
  select.selectAll('option').data(names).join('option').text(name => name).property('selected', (name, i) => i === chosen);
  select.on('change', () => { state.options[key] = select.property('selectedIndex'); redraw(); });
  return chosen;
}

function save(name, type, text) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], {type}));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

function addText(parent, text, x, y, most = 200) {
  const node = parent.append('text').attr('x', x).attr('y', y).text(shorten(text, most));
  if (text.length > most) node.append('title').text(text);
  return node;
}

// In up to `most` lines of about so many letters.
function wrapped(text, letters, most) {
  const lines = [];
  for (const word of text.split(/ |(?<=_)/)) {
    const last = lines[lines.length - 1], joined = last?.endsWith('_') ? last + word : `${last} ${word}`;
    if (lines.length === most || (lines.length && joined.length <= letters)) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines.map(line => shorten(line, letters + 2));
}

// A range that holds the values, and is never empty. It is padded by at least `least` of their size.
function span(values, {zero = false, pad = 0.05, least = 0} = {}) {
  let [low, high] = d3.extent(values.filter(seen).concat(zero ? [0] : []));
  if (low === undefined) [low, high] = [0, 1];
  const room = high > low ? Math.max(pad * (high - low), least * Math.abs(high)) : Math.abs(high) * 0.05 || 1;
  return [zero && low === 0 ? 0 : low - room, high + room];
}

function tickFormat(scale, ticks) {
  const [low, high] = scale.domain(), size = Math.max(Math.abs(low), Math.abs(high));
  return size >= 1e4 || size < 1e-2 ? d3.format(size < 1 ? '.2~e' : '.4~s') : scale.tickFormat(ticks);
}

let clipCount = 0;

// Axes in a box of the SVG. Marks go in `plot`, which is clipped to them.
function addPanel(svg, box, {x, y, xLabel = '', yLabel = '', title = '', colour = INK, years = false, rows = null, left = 58}) {
  const top = title ? 22 : 10, width = box.width - left - 16, height = box.height - top - 42;
  const g = svg.append('g').attr('class', 'panel').attr('transform', `translate(${box.x + left},${box.y + top})`);
  const xScale = d3.scaleLinear(x, [0, width]);
  const yScale = rows ? d3.scalePoint(d3.range(rows.length), [0, height]).padding(0.6) : d3.scaleLinear(y, [height, 0]);
  const xTicks = Math.max(3, Math.floor(width / 75)), yTicks = Math.max(3, Math.floor(height / 45));
  const bottom = d3.axisBottom(xScale).tickSizeOuter(0).ticks(xTicks).tickFormat(tickFormat(xScale, xTicks));
  if (years) bottom.tickValues(xScale.ticks(xTicks).filter(Number.isInteger)).tickFormat(d3.format('d'));
  g.append('g').attr('transform', `translate(0,${height})`).call(bottom).attr('font-size', 11);
  const side = d3.axisLeft(yScale).tickSizeOuter(0);
  g.append('g').call(rows ? side.tickFormat(i => left > 60 ? shorten(rows[i], Math.floor((left - 10) / 5.6)) : '') : side.ticks(yTicks).tickFormat(tickFormat(yScale, yTicks))).attr('font-size', 11);
  addText(g, xLabel, width / 2, height + 33, Math.floor((width + 30) / 5.4)).attr('font-size', 6 * xLabel.length > width + 30 ? 10.5 : null).attr('text-anchor', 'middle');
  // A long label is set smaller before it is cut.
  const room = height + 2 * top, size = Math.max(9.5, Math.min(12, room / (0.56 * yLabel.length)));
  addText(g, yLabel, -height / 2, -47, Math.floor(room / (0.55 * size))).attr('font-size', size).attr('transform', 'rotate(-90)').attr('text-anchor', 'middle');
  const small = 6.9 * title.length > width + 10, start = small ? 8 - Math.min(left, 58) : 0;
  addText(g, title, start, -8, Math.floor((width + 14 - start) / (small ? 5.9 : 6.9))).attr('font-size', small ? 10.5 : null).attr('font-weight', 'bold').attr('fill', colour);
  const clip = `clip${++clipCount}`;
  g.append('clipPath').attr('id', clip).append('rect').attr('y', -1).attr('width', width + 1).attr('height', height + 2);
  return {g, plot: g.append('g').attr('class', 'marks').attr('clip-path', `url(#${clip})`), x: xScale, y: yScale, width, height};
}

// An SVG with a legend on top and a box for each of `cells` panels. On a narrow screen they are stacked,
// unless they share labels in an `inset`.
function addGrid(figure, cells, {columns = 3, height = 210, legend = [], inset = 0} = {}) {
  const stacked = narrowScreen.matches && !inset, whole = stacked ? NARROW_WIDTH : WIDTH;
  columns = stacked ? 1 : Math.max(1, Math.min(columns, cells));
  const width = Math.min((whole - inset) / columns, 620);
  let x = 8, line = 0;
  const places = legend.map(item => {
    const room = 34 + 6.6 * Math.min(item.name.length, 54);
    if (x > 8 && x + room > whole) [x, line] = [8, line + 1];
    return [(x += room) - room, 12 + 18 * line];
  });
  const top = legend.length ? 24 + 18 * line : 0;
  const svg = figure.svg(top + Math.ceil(cells / columns) * height, whole);
  legend.forEach((item, i) => {
    svg.append('rect').attr('x', places[i][0]).attr('y', places[i][1] - 7).attr('width', 13).attr('height', 11).attr('fill', item.colour).attr('stroke', GREY).attr('stroke-width', 0.5);
    addText(svg, item.name, places[i][0] + 18, places[i][1] + 3, 54);
  });
  return {svg, columns, whole, box: i => ({x: inset + (i % columns) * width, y: top + Math.floor(i / columns) * height, width, height})};
}

// Lines and bands pass over missing values.
function addLine(panel, xs, ys, colour, width = 1.8) {
  const points = xs.map((x, i) => [x, ys[i]]).filter(point => seen(point[0]) && seen(point[1]));
  const path = d3.line().x(point => panel.x(point[0])).y(point => panel.y(point[1]))(points.length === 1 ? [points[0], points[0]] : points);
  return panel.plot.append('path').attr('d', path).attr('fill', 'none').attr('stroke', colour).attr('stroke-width', width).attr('stroke-linejoin', 'round').attr('stroke-linecap', 'round');
}

function addBand(panel, xs, lows, highs, colour, opacity) {
  const area = d3.area().x(i => panel.x(xs[i])).y0(i => panel.y(lows[i])).y1(i => panel.y(highs[i]));
  panel.plot.append('path').attr('d', area(d3.range(xs.length).filter(i => seen(lows[i]) && seen(highs[i])))).attr('fill', colour).attr('opacity', opacity);
}

// The 90% and 50% bands and the median.
function addBands(panel, xs, bands, colour) {
  addBand(panel, xs, bands[0], bands[4], colour, 0.16);
  addBand(panel, xs, bands[1], bands[3], colour, 0.28);
  addLine(panel, xs, bands[2], colour);
}

function addGuide(panel, axis, value) {
  if (!seen(value)) return;
  const at = panel[axis](value), [x1, x2, y1, y2] = axis === 'x' ? [at, at, 0, panel.height] : [0, panel.width, at, at];
  panel.plot.append('line').attr('x1', x1).attr('x2', x2).attr('y1', y1).attr('y2', y2).attr('stroke', GREY).attr('stroke-dasharray', '4 3');
}

function addLimits(panel, axis, metric) { [metric.above, metric.below].forEach(limit => addGuide(panel, axis, limit)); }

function addDots(panel, points, colour, radius) {
  return panel.plot.append('g').selectAll('circle').data(points.filter(point => seen(point[0]) && seen(point[1]))).join('circle')
      .attr('cx', point => panel.x(point[0])).attr('cy', point => panel.y(point[1])).attr('r', radius).attr('fill', colour);
}
