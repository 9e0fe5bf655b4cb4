// Traffic between sites: a map if every server has coordinates, and otherwise a matrix.

/** The routes added up by server and site, largest first. */
function sumFlows() {
  const flows = new Map();
  for (const [site, , server, amount] of plan.routes) {
    const key = server * plan.sites.length + site;
    if (!flows.has(key)) flows.set(key, {server, site, amount: 0});
    flows.get(key).amount += Number(amount);
  }
  return [...flows.values()].sort((a, b) => b.amount - a.amount);
}

const describeFlow = (flow) =>
    `${plan.servers[flow.server].name} → ${plan.sites[flow.site]}: ${brief(flow.amount)}`;

/** An equirectangular view that just fits the servers. */
function fitView(width) {
  const margin = 50;
  const range = (axis) => {
    const values = plan.servers.map((server) => server.at[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return {middle: (least + most) / 2, span: Math.max(most - least, 0.1)};
  };
  const [across, up] = [range(0), range(1)];
  const squeeze = Math.max(0.2, Math.cos(up.middle * Math.PI / 180));
  const scale = Math.min((width - 4 * margin) / (across.span * squeeze), 440 / up.span);
  const height = Math.max(240, up.span * scale + 2 * margin);
  return {
    width,
    height,
    degrees: width / scale,
    x: (lon) => width / 2 + (lon - across.middle) * scale * squeeze,
    y: (lat) => height / 2 - (lat - up.middle) * scale,
  };
}

function drawGraticule(map, view) {
  const step = [1, 2, 5, 10, 30].find((degrees) => view.degrees / degrees < 14) ?? 30;
  for (let degree = -360; degree <= 360; degree += step) {
    const [x, y] = [view.x(degree), view.y(degree)];
    const label = (sides) => `${Math.abs(degree)}°${degree === 0 ? '' : sides[Number(degree > 0)]}`;
    if (x > 0 && x < view.width) {
      map.append(
          svg('line', {class: 'grid', x1: x, x2: x, y1: 0, y2: view.height}),
          svg('text', {class: 'degree', x: x + 3, y: view.height - 4}, label('WE')));
    }
    if (y > 0 && y < view.height - 16 && Math.abs(degree) <= 90) {
      map.append(
          svg('line', {class: 'grid', x1: 0, x2: view.width, y1: y, y2: y}),
          svg('text', {class: 'degree', x: 4, y: y - 3}, label('SN')));
    }
  }
}

/** A curved band that narrows from the server to the site. */
function band([x1, y1], [x2, y2], width) {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [nx, ny] = [(y2 - y1) / length, (x1 - x2) / length];
  const [cx, cy] = [(x1 + x2) / 2 + nx * length * 0.16, (y1 + y2) / 2 + ny * length * 0.16];
  const off = (x, y, distance) =>
      `${(x + nx * distance).toFixed(1)} ${(y + ny * distance).toFixed(1)}`;
  return `M${off(x1, y1, width)}Q${off(cx, cy, width / 2)} ${off(x2, y2, 0.3)}` +
      `L${off(x2, y2, -0.3)}Q${off(cx, cy, -width / 2)} ${off(x1, y1, -width)}Z`;
}

/** Names the busiest servers first, and leaves out a name that has no free place. */
function drawNames(map, spots) {
  const taken = spots.map(({x, y, r}) => [x - r, y - r, x + r, y + r]);
  const isFree = (a) =>
      taken.every((b) => a[2] < b[0] || a[0] > b[2] || a[3] < b[1] || a[1] > b[3]);
  for (const {server, x, y, r} of spots.slice(0, 80)) {
    const letters = [...server.name];
    const name = letters.length > 18 ? `${letters.slice(0, 17).join('')}…` : server.name;
    const width = 7 * name.length;
    const corners = [
      [x + r + 3, y - 7], [x - r - 3 - width, y - 7], [x - width / 2, y - r - 16],
      [x - width / 2, y + r + 2]
    ];
    const box = corners.map(([left, top]) => [left, top, left + width, top + 14]).find(isFree);
    if (!box) continue;
    taken.push(box);
    map.append(
        svg('text', {class: 'name', x: box[0] + width / 2, y: box[1] + 11, 'text-anchor': 'middle'},
            name));
  }
}

function drawMap(section, flows) {
  const view = fitView(1080);
  const map = svg('svg', {
    class: 'map',
    viewBox: `0 0 ${view.width} ${view.height}`,
    role: 'img',
    'aria-label': 'Map of the traffic'
  });
  drawGraticule(map, view);
  const point = (index) => [view.x(plan.servers[index].at[0]), view.y(plan.servers[index].at[1])];
  const remote = flows.filter((flow) => flow.server !== flow.site);
  const shown = remote.slice(0, 250);
  for (const flow of shown) {
    const d = band(
        point(flow.server), point(flow.site), 0.4 + 6 * Math.sqrt(flow.amount / shown[0].amount));
    map.append(svg('path', {class: 'flow', d}, svg('title', {}, describeFlow(flow))));
  }
  const busiest = Math.max(...plan.servers.map((server) => Number(server.load))) || 1;
  const spots = plan.servers.map((server, index) => {
    const [x, y] = point(index);
    return {server, x, y, r: 3 + 8 * Math.sqrt(server.load / busiest)};
  });
  spots.sort((a, b) => b.r - a.r);
  for (const {server, x, y, r} of spots) {
    const tip =
        svg('title', {}, `${server.name}: ${exact(server.load)} of ${exact(server.capacity)}`);
    map.append(svg('circle', {class: stateOf(server), cx: x, cy: y, r}, tip));
  }
  drawNames(map, spots);
  const key = (kind, text) => [html('span', {class: kind}, '● '), text];
  const cut = shown.length < remote.length ?
      ` These are the largest ${shown.length} of ${exact(remote.length)}.` :
      '';
  section.append(
      map,
      hint(
          ...key('roomy', 'has room  '), ...key('full', 'full  '),
          ...key('scarce', 'holds demand back. '),
          `A dot grows with its load. A band narrows from the server to the site that it serves.${
              cut}`));
}

function drawMatrix(section, flows) {
  const most = 24;
  const busiest =
      (side) => [...new Set(flows.map((flow) => flow[side]))].slice(0, most).sort((a, b) => a - b);
  const [servers, sites] = [busiest('server'), busiest('site')];
  const cells = new Map(flows.map((flow) => [`${flow.server},${flow.site}`, flow]));
  const heading = (name) => html('th', {title: name}, name);
  const cell = (flow) => !flow ?
      html('td') :
      html(
          'td', {
            title: describeFlow(flow),
            style: `background:rgba(60,125,220,${0.1 + 0.55 * flow.amount / flows[0].amount})`,
          },
          brief(flow.amount));
  const rows = servers.map(
      (server) => html(
          'tr', {}, heading(plan.servers[server].name),
          ...sites.map((site) => cell(cells.get(`${server},${site}`)))));
  const cut = Math.max(plan.servers.length, plan.sites.length) > most ?
      ` These are the ${most} of each with the largest flows.` :
      '';
  section.append(
      hint(`Rows serve, and columns are served.${cut}`),
      html(
          'table', {class: 'matrix'},
          html('tr', {}, html('th'), ...sites.map((site) => heading(plan.sites[site]))), ...rows));
}

function drawTraffic() {
  const draw = plan.servers.every((server) => server.at) ? drawMap : drawMatrix;
  draw(byId('traffic'), sumFlows());
}
