'use strict';
// Building blocks. Children that are strings become text nodes, so no name is ever markup.

const plan = JSON.parse(document.getElementById('data').textContent);
const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const html = (tag, attributes = {}, ...children) =>
    fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
    fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
const hint = (...children) => html('p', {class: 'hint'}, ...children);

/** An exact decimal, with its thousands set off. */
const exact = (text) =>
    String(text).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
const brief = (value, digits = 4) =>
    value.toLocaleString('en', {notation: 'compact', maximumSignificantDigits: digits});
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const bar = (share, kind) =>
    html('div', {class: `bar ${kind}`}, html('div', {style: `width:${100 * share}%`}));
const stateOf = (server) => server.scarce              ? 'scarce' :
    server.load === server.capacity || server.used > 0 ? 'full' :
                                                         'roomy';

/**
 * Adds a table that draws only its first rows, however many items there are. Each column is
 * [heading, cell of an item, whether it is a number]. Returns a function that sets the items.
 */
function addTable(section, columns, firstRows) {
  const style = (column) => column[2] ? {class: 'number'} : {};
  const body = html('tbody');
  const count = html('span');
  const more = html('button', {}, 'Show more');
  const footer = hint(count, more);
  const head = html('tr', {}, ...columns.map((column) => html('th', style(column), column[0])));
  section.append(html('table', {}, html('thead', {}, head), body), footer);
  let items = [];
  const extend = (rows) => {
    for (const item of items.slice(body.rows.length, body.rows.length + rows)) {
      body.append(
          html('tr', {}, ...columns.map((column) => html('td', style(column), column[1](item)))));
    }
    count.textContent = `${exact(body.rows.length)} of ${exact(items.length)}`;
    footer.hidden = items.length > 0 && body.rows.length === items.length;
    more.hidden = body.rows.length === items.length;
  };
  more.onclick = () => extend(200);
  return (next) => {
    items = next;
    body.replaceChildren();
    extend(firstRows);
  };
}

/** The words for what the plan is best at. */
const AIM = Object.fromEntries([
  ['title', 'Cost', 'Profit'],
  ['noun', 'cost', 'profit'],
  ['best', 'least', 'greatest'],
  ['verb', 'costs', 'earns'],
  ['gain', 'save', 'earn'],
  ['lower', 'cheaper', 'less profit'],
  ['higher', 'dearer', 'more profit'],
  ['worsen', 'rise', 'fall'],
].map(([key, ofCosts, ofProfits]) => [key, plan.maximize ? ofProfits : ofCosts]));
