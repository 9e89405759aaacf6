// Playing, stepping and scrubbing, by mouse and by keyboard.

import { byId } from "../shared/dom.js";
import { rounded, withCommas } from "../shared/text.js";
import { firstAbove } from "./columns.js";

/** @import { Focus } from "./focus.js" */

/** @param {Focus} focus */
export function showTimeline(focus) {
  const { run } = focus;
  const togglePlay = player(focus);
  const leap = Math.ceil(run.lastStep / 20);
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    " ": togglePlay,
    ArrowLeft: () => focus.goTo(focus.step - 1),
    ArrowRight: () => focus.goTo(focus.step + 1),
    PageUp: () => focus.goTo(focus.step - leap),
    PageDown: () => focus.goTo(focus.step + leap),
    Home: () => focus.goTo(0),
    End: () => focus.goTo(run.lastStep),
    "[": () => focus.goToEventOfSelected(-1),
    "]": () => focus.goToEventOfSelected(1),
    Escape: () => focus.goUp(),
    "/": () => byId("search", HTMLElement).focus(),
  };
  for (const control of document.querySelectorAll("#transport [aria-keyshortcuts]")) {
    const key = control.getAttribute("aria-keyshortcuts")?.replace("Space", " ") ?? "";
    control.addEventListener("click", () => keys[key]?.());
  }
  document.addEventListener("keydown", (event) => {
    const action = keys[event.key];
    if (!action || belongsToControl(event)) return;
    event.preventDefault();
    action();
  });

  const slider = byId("slider", HTMLInputElement);
  [slider.min, slider.max] = [String(run.start), String(run.end)];
  slider.addEventListener("input", () => {
    // A slider keeps fewer digits than a time has, and would miss the last step.
    const isAtEnd = run.end - slider.valueAsNumber < (run.end - run.start) * 1e-9;
    focus.goToPosition(isAtEnd ? run.end : slider.valueAsNumber);
  });
  const time = byId("time", HTMLInputElement);
  time.addEventListener("change", () => {
    const wanted = time.value.trim() === "" ? Number.NaN : Number(time.value);
    focus.goTo(Number.isNaN(wanted) ? focus.step : firstAbove(run.times, wanted) - 1);
  });
  focus.watch(() => {
    const now = run.times[focus.step];
    const count = `step ${withCommas(focus.step)} of ${withCommas(run.lastStep)}`;
    time.value = rounded(now, 13);
    time.title = String(now);
    slider.value = String(run.positions[focus.step]);
    slider.setAttribute("aria-valuetext", `time ${now}, ${count}`);
    byId("step", HTMLElement).textContent = count;
  });
}

/**
 * Whether the browser, or the element that has the focus, has its own use for a key.
 * @param {KeyboardEvent} event
 */
function belongsToControl({ target, key, defaultPrevented, altKey, ctrlKey, metaKey }) {
  // Many keyboards need Alt or AltGr for a bracket.
  const isShortcut = metaKey || ((altKey || ctrlKey) && !"[]".includes(key));
  if (defaultPrevented || isShortcut || target instanceof HTMLSelectElement) return true;
  if (target instanceof HTMLInputElement) return target.type !== "range";
  return key === " " && target instanceof HTMLElement && target.matches("button, summary");
}

/**
 * Gives the function that starts and stops playing.
 * @param {Focus} focus
 */
function player(focus) {
  const control = byId("play", HTMLElement);
  const speed = byId("speed", HTMLSelectElement);
  /** @type {number | null} */
  let frame = null;
  let [lastFrame, stepsDue] = [0, 0];

  /** @param {number} now In milliseconds. */
  function advance(now) {
    stepsDue += (Math.min(Math.max(now - lastFrame, 0), 250) / 1000) * Number(speed.value);
    lastFrame = now;
    if (stepsDue >= 1) focus.goTo(focus.step + Math.floor(stepsDue));
    stepsDue %= 1;
    frame = requestAnimationFrame(advance);
    if (focus.step === focus.run.lastStep) toggle();
  }

  function toggle() {
    if (frame === null) {
      if (focus.step === focus.run.lastStep) focus.goTo(0);
      [lastFrame, stepsDue] = [performance.now(), 1];
      frame = requestAnimationFrame(advance);
    } else {
      cancelAnimationFrame(frame);
      frame = null;
    }
    control.textContent = frame === null ? "Play" : "Pause";
  }
  return toggle;
}
