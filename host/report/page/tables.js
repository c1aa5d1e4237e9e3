// Tables that sort, fit a telephone, and save as CSV.
'use strict';

// Text that a spreadsheet would run as a formula gets an apostrophe in front, as in the program's own CSV.
function csvField(cell) {
  if (typeof cell !== 'string') return seen(cell) ? String(cell) : '';
  return `"${/^[\t\r]|^\s*[=+\-@]/.test(cell) ? "'" : ''}${cell.replaceAll('"', '""')}"`;
}

// The mark at the start tells a spreadsheet that the file is UTF-8.
function addCsvButton(parent, name, rowsToSave) {
  parent.append('button').attr('class', 'csv').text(say('page.save_csv'))
      .on('click', () => save(`${name}.csv`, 'text/csv', '\ufeff' + rowsToSave().map(row => row.map(csvField).join(',') + '\r\n').join('')));
}

// A column has a `heading`, and a `value` for each item: text or a number. It may also have a `text` to show
// in place of that, a `detail` to show under it, and the rows to `save` in place of both, as [heading, value].
function addTable(parent, name, columns, items) {
  items = items.slice();
  const isText = column => items.some(item => typeof column.value(item) === 'string');
  const textOf = (column, item) => column.text ? column.text(item) : isText(column) ? column.value(item) : seen(column.value(item)) ? count(column.value(item)) : '–';
  const holder = parent.append('div').attr('class', 'table'), table = holder.append('div').attr('class', 'scroller').append('table');
  const head = table.append('thead').append('tr'), body = table.append('tbody');
  const fill = () => {
    body.selectAll('tr').remove();
    for (const item of items) {
      const row = body.append('tr');
      for (const column of columns) {
        const cell = row.append('td').classed('text', isText(column)).classed(column.kind || 'plain', true).attr('data-heading', column.heading);
        cell.append('span').text(textOf(column, item));
        if (column.detail?.(item)) cell.append('small').text(column.detail(item));
      }
    }
  };
  let sorted = null, direction = 1;
  head.selectAll('th').data(columns).join('th').attr('scope', 'col').text(column => column.heading).classed('text', isText).on('click', column => {
    [sorted, direction] = [column, sorted === column ? -direction : isText(column) ? 1 : -1];
    items.sort((a, b) => (column.value(a) === null) - (column.value(b) === null) || direction * d3.ascending(column.value(a), column.value(b)));
    fill();
  });
  fill();
  const saved = d3.merge(columns.map(column => column.save || [[column.heading, column.value]]));
  addCsvButton(holder, name, () => [saved.map(([heading]) => heading), ...items.map(item => saved.map(([, value]) => value(item)))]);
}

// For things that have a label and a name.
function labelColumn(heading, detail = thing => thing.label === thing.name ? '' : thing.name) {
  return {heading, kind: 'name', value: thing => thing.label, detail, save: [[heading, thing => thing.label], [say('term.name'), thing => thing.name]]};
}
