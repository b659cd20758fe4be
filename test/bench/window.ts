import { chromium } from '@playwright/test';
import { findBrowser } from '../e2e/support/find-browser.js';
import { openInBrowser } from '../e2e/support/hosts.ts';
import { partsOf } from '../e2e/support/window.ts';
import { figure, spread } from './figures.ts';

/** The built app in a browser, on this data folder. */
export async function openWindow(home: string, file?: string) {
  const browser = await chromium.launch({ executablePath: findBrowser() });
  const env = { ...process.env, WEIR_HOME: home, WEIR_BROKER_PORT: '0' };
  const host = await openInBrowser(browser, env, file, (page) => page.setDefaultTimeout(120_000));
  return { ...partsOf(host.page), close: () => host.close().finally(() => browser.close()) };
}

/**
 * Times `act` inside the page: from the input event that it causes to the end of the first frame in which the text of
 * `selector` differs. The driver's own round trips are not counted.
 */
export async function timeToPaint(page, event: string, selector: string, act: () => Promise<unknown>): Promise<number> {
  const watch = await page.evaluateHandle(
    ([event, selector]) => {
      const text = () => document.querySelector(selector)?.textContent;
      const before = text();
      const time = new Promise((resolve) => {
        const begin = ({ timeStamp }) => {
          // A new observer is called after all of a frame's callbacks, in which xterm draws, and before its paint.
          const lookInNextFrame = () => requestAnimationFrame(() => new ResizeObserver(look).observe(document.body));
          const look = (_entries, observer) => {
            observer.disconnect();
            if (text() === before || text() === undefined) lookInNextFrame();
            else setTimeout(() => resolve(performance.now() - timeStamp));
          };
          lookInNextFrame();
        };
        addEventListener(event, begin, { capture: true, once: true });
      });
      return { time };
    },
    [event, selector],
  );
  await act();
  return watch.evaluate(({ time }) => time);
}

/** A row for times that a person feels, which are judged by their 95th percentile. */
export function latencyRow(measure: string, times: number[], target: number) {
  const late = times.toSorted((a, b) => a - b)[Math.ceil(times.length * 0.95) - 1];
  return {
    Measure: measure,
    Times: times.length,
    Median: spread(times, ' ms'),
    '95th percentile': `${figure(late)} ms`,
    Target: `${figure(target)} ms, ${late <= target ? 'met' : 'MISSED'}`,
  };
}
