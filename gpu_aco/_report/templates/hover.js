// Pointing at a machine or a flow, or tabbing to it, picks out its flows in every plan beside it.
(() => {
  const names = JSON.parse(document.body.querySelector("[data-names]").dataset.names);
  const tip = document.getElementById("tip");
  const LISTED = 12;

  // A flow's route if it has one in this plan, or else the straight line between its ports.
  function shapeOf(plan, flow, machines) {
    const route = plan.querySelector(`.route[data-link="${flow.link}"]`);
    const shape = document.createElementNS(plan.namespaceURI, route ? "polyline" : "line");
    const [x1, y1] = machines.get(flow.from).dataset.out.split(" ");
    const [x2, y2] = machines.get(flow.to).dataset.in.split(" ");
    const place = route ? { points: route.getAttribute("points") } : { x1, y1, x2, y2 };
    for (const [key, value] of Object.entries(place)) shape.setAttribute(key, value);
    shape.classList.toggle("no-path", !route && flow.width > 0);
    return shape;
  }

  function highlight(plan, picked, flows) {
    const machines = new Map(
      [...plan.querySelectorAll(".machine")].map((m) => [+m.dataset.number, m]),
    );
    const partners = new Set(flows.flatMap((flow) => [flow.from, flow.to]));
    for (const [number, machine] of machines) {
      machine.classList.toggle("own", number === picked);
      machine.classList.toggle("partner", partners.has(number));
    }
    const layer = plan.querySelector(".shown");
    layer.replaceChildren();
    for (const flow of flows.filter((flow) => machines.has(flow.from) && machines.has(flow.to))) {
      const shape = shapeOf(plan, flow, machines);
      shape.setAttribute("opacity", 0.85);
      shape.setAttribute("stroke-width", 1 + 6 * (flow.intensity / flows[0].intensity || 0));
      layer.append(shape);
    }
  }

  function showTip(beside, lines) {
    tip.replaceChildren(...lines.map(
      (text) => Object.assign(document.createElement("div"), { textContent: text }),
    ));
    tip.hidden = false;
    const box = beside.getBoundingClientRect();
    const fits = box.right + 16 + tip.offsetWidth < innerWidth;
    tip.style.left = `${fits ? box.right + 12 : Math.max(0, box.left - 12 - tip.offsetWidth)}px`;
    tip.style.top = `${Math.max(0, Math.min(box.bottom + 6, innerHeight - tip.offsetHeight))}px`;
  }

  function describeMachine(picked, flows) {
    const lines = flows.slice(0, LISTED).map(({ from, to, amount }) =>
      `${amount.toLocaleString("en")} ${
        from === picked ? "to " + names[to] : "from " + names[from]
      }`
    );
    if (flows.length > LISTED) lines.push(`and ${flows.length - LISTED} more`);
    return [names[picked], ...(lines.length ? lines : ["No flows"])];
  }

  function describeFlow({ from, to, amount, width }) {
    return [
      `${names[from]} to ${names[to]}`,
      `${amount.toLocaleString("en")} on a path ${width} wide`,
    ];
  }

  for (const group of document.querySelectorAll(".plans")) {
    const links = JSON.parse(group.dataset.flows).map(
      ([from, to, amount, intensity, width], link) => ({
        from,
        to,
        amount,
        intensity,
        width,
        link,
      }),
    );
    const heaviestFirst = [...links].sort((a, b) => b.intensity - a.intensity);

    const pickOut = (picked, flows) => {
      group.classList.toggle("hovering", picked >= 0 || flows.length > 0);
      for (const plan of group.querySelectorAll(".plan")) highlight(plan, picked, flows);
      tip.hidden = true;
    };
    const whilePointedAt = (element, show) => {
      for (const event of ["pointerenter", "focus"]) element.addEventListener(event, show);
      for (const event of ["pointerleave", "blur"]) {
        element.addEventListener(event, () => pickOut(-1, []));
      }
    };

    for (const machine of group.querySelectorAll(".machine")) {
      whilePointedAt(machine, () => {
        const picked = +machine.dataset.number;
        const flows = heaviestFirst.filter((flow) => flow.from === picked || flow.to === picked);
        pickOut(picked, flows);
        showTip(machine, describeMachine(picked, flows));
      });
    }
    for (const element of group.closest(".stage").querySelectorAll("[data-link]")) {
      whilePointedAt(element, () => {
        const flow = links[+element.dataset.link];
        pickOut(-1, [flow]);
        if (element.matches(".route")) showTip(element, describeFlow(flow));
      });
    }
  }
})();
