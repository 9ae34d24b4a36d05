// One period at a time. On paper, and without scripts, all of them show.
(() => {
  const buttons = [...document.querySelectorAll(".steps button")];
  const stages = [...document.querySelectorAll(".stage")];
  const show = (chosen) =>
    buttons.forEach((button, k) => {
      button.setAttribute("aria-pressed", k === chosen);
      stages[k].classList.toggle("waiting", k !== chosen);
    });
  buttons.forEach((button, k) => {
    button.addEventListener("click", () => show(k));
    button.addEventListener("keydown", (event) => {
      const next = k + ({ ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0);
      if (next !== k && buttons[next]) buttons[next].focus(), show(next);
    });
  });
  show(0);
})();
