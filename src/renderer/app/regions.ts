/** Where the focus lands in a pane, in order of preference. */
const FOCUS_TARGETS = [
  'textarea',
  '[role="slider"]',
  '[aria-pressed="true"]',
  '[aria-current="true"]',
  '[data-node]',
  '[tabindex="0"]',
  'button',
];

/** Moves the focus to the next pane, or the one before. A pane is marked with `data-region`. */
export function focusRegion(step: 1 | -1): void {
  const regions = [...document.querySelectorAll<HTMLElement>('[data-region]')];
  const from = regions.findIndex((region) => region.contains(document.activeElement));
  const order = [...regions.slice(from + 1), ...regions.slice(0, Math.max(from, 0))];
  for (const region of step === 1 ? order : order.reverse()) {
    const target =
      region.tabIndex === 0
        ? region
        : FOCUS_TARGETS.map((selector) => region.querySelector<HTMLElement>(selector)).find(
            (found) => found && found.tabIndex >= 0,
          );
    target?.focus();
    if (target === document.activeElement) return;
  }
}
