// Pointing at a machine, or tabbing to it, shows its flows in every plan beside it.
(() => {
  const names = JSON.parse(document.body.querySelector("[data-names]").dataset.names);
  const tip = document.getElementById("tip");
  const LISTED = 12;

  function highlight(plan, own, flows) {
    const machines = new Map([...plan.querySelectorAll(".machine")].map(m => [+m.dataset.number, m]));
    const partners = new Set(flows.flatMap(([from, to]) => [from, to]));
    for (const [number, machine] of machines) {
      machine.classList.toggle("own", number === own);
      machine.classList.toggle("partner", partners.has(number));
    }
    const layer = plan.querySelector(".shown");
    layer.replaceChildren();
    for (const [from, to, , intensity] of flows) {
      if (!machines.has(from) || !machines.has(to)) continue;
      const [x1, y1] = machines.get(from).dataset.out.split(" ");
      const [x2, y2] = machines.get(to).dataset.in.split(" ");
      const line = document.createElementNS(plan.namespaceURI, "line");
      const look = { x1, y1, x2, y2, opacity: 0.85, "stroke-width": 1 + 6 * intensity / flows[0][3] };
      for (const [key, value] of Object.entries(look)) line.setAttribute(key, value);
      layer.append(line);
    }
  }

  function describe(machine, own, flows) {
    const lines = flows.slice(0, LISTED).map(([from, to, amount]) =>
      `${amount.toLocaleString("en")} ${from === own ? "to " + names[to] : "from " + names[from]}`);
    if (flows.length > LISTED) lines.push(`and ${flows.length - LISTED} more`);
    tip.replaceChildren(...[names[own], ...(lines.length ? lines : ["No flows"])].map(
      text => Object.assign(document.createElement("div"), { textContent: text })));
    tip.hidden = false;
    const box = machine.getBoundingClientRect();
    const fits = box.right + 16 + tip.offsetWidth < innerWidth;
    tip.style.left = `${fits ? box.right + 12 : Math.max(0, box.left - 12 - tip.offsetWidth)}px`;
    tip.style.top = `${Math.max(0, Math.min(box.bottom + 6, innerHeight - tip.offsetHeight))}px`;
  }

  for (const group of document.querySelectorAll(".plans")) {
    const all = JSON.parse(group.dataset.flows).sort((a, b) => b[3] - a[3]);
    const show = machine => {
      const own = machine ? +machine.dataset.number : -1;
      const flows = all.filter(([from, to]) => from === own || to === own);
      group.classList.toggle("hovering", !!machine);
      for (const plan of group.querySelectorAll(".plan")) highlight(plan, own, flows);
      if (machine) describe(machine, own, flows);
      else tip.hidden = true;
    };
    for (const machine of group.querySelectorAll(".machine")) {
      for (const event of ["pointerenter", "focus"]) machine.addEventListener(event, () => show(machine));
      for (const event of ["pointerleave", "blur"]) machine.addEventListener(event, () => show(null));
    }
  }
})();
