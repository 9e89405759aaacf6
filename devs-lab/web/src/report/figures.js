// Lets a figure with several plots show one at a time. The others wait in templates.

export function showFigures() {
  for (const figure of document.querySelectorAll("figure:has(select)")) {
    const [choice, frame] = [figure.querySelector("select"), figure.querySelector(".plot")];
    const waiting = [...figure.querySelectorAll("template")];
    const plots = [frame, ...waiting.map((template) => template.content)].map(
      (holder) => holder?.firstElementChild ?? "",
    );
    choice?.addEventListener("change", () => frame?.replaceChildren(plots[choice.selectedIndex]));
  }
}
