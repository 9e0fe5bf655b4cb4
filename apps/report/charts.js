// The work that the solver did.

function drawHistory() {
  const section = byId('history');
  const samples = plan.history;
  if (samples.length < 2) {
    section.append(hint(
        plan.headroom    ? 'This is not kept with headroom.' :
            plan.partial ? 'Only a service of one node keeps this.' :
                           'The first plan was the last.'));
    return;
  }
  const [left, right, top, bottom] = [62, 500, 12, 210];
  const end = samples[samples.length - 1][0] || 1;
  const costs = samples.map((sample) => sample[1]);
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  const x = (time) => left + (right - left) * time / end;
  const y = (cost) =>
      bottom - (bottom - top) * (most > least ? (cost - least) / (most - least) : 0.5);
  const when = (time) => plan.virtual ? brief(time, 3) :
      end < 1                         ? `${brief(1000 * time, 3)} ms` :
                                        `${brief(time, 3)} s`;
  const chart =
      svg('svg', {viewBox: '0 0 520 236', role: 'img', 'aria-label': `${AIM.title} over time`});
  for (const share of [0, 0.5, 1]) {
    const cost = least + share * (most - least);
    const anchor = share === 1 ? 'end' : 'middle';
    chart.append(
        svg('line', {class: 'grid', x1: left, x2: right, y1: y(cost), y2: y(cost)}),
        svg('text', {x: left - 6, y: y(cost) + 4, 'text-anchor': 'end'}, brief(cost)),
        svg('text', {x: x(share * end), y: bottom + 20, 'text-anchor': anchor}, when(share * end)));
  }
  const finalUnmet = samples[samples.length - 1][2];
  const served = samples.findIndex((sample) => sample[2] === finalUnmet);
  const curve = (part, kind) => svg('polyline', {
    class: `curve ${kind}`,
    points: part.map(([time, cost]) => `${x(time)},${y(cost)}`).join(' ')
  });
  chart.append(curve(samples.slice(0, served + 1), 'full'), curve(samples.slice(served), 'roomy'));
  const note = served > 0 ?
      `Amber: more demand could still be served, so the ${AIM.noun} may ${AIM.worsen}. ` :
      '';
  section.append(chart, hint(note, plan.virtual ? 'The time is virtual.' : ''));
}

function drawMessages() {
  const section = byId('messages');
  const types = [...plan.messages].sort((a, b) => b[1] - a[1]);
  if (types.length === 0) {
    section.append(hint('A sequential algorithm sends none.'));
    return;
  }
  const total = types.reduce((sum, type) => sum + type[1], 0);
  section.append(hint(
      `${exact(total)} in all. The longest chain between sites had ${exact(plan.hops)} hops.`));
  addTable(
      section,
      [
        ['Type', (type) => type[0]],
        ['', (type) => bar(type[1] / types[0][1], 'roomy')],
        ['Messages', (type) => exact(type[1]), true],
      ],
      6)(types);
}
