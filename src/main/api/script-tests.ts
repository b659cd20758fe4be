import { dataFolder } from '../base/installation.ts';
import type { Plan } from '../contracts/plan.ts';
import { launchEngine } from './engine/launch.ts';
import { writeTo } from './script-run.ts';

/** Runs a plan's tests, prints a line for each and the sum, and says whether all passed. */
export async function testScript(plan: Plan): Promise<boolean> {
  const engine = await launchEngine({
    host: () => undefined,
    happened: (event) => event.type === 'logged' && writeTo(process.stderr, event.text),
  });
  const results = await engine.channel.call('test', plan, dataFolder()).finally(() => engine.end());
  results.forEach((lines, at) => {
    const verdict = `${lines.length > 0 ? 'FAIL' : 'ok  '} ${plan.document.tests![at]!.name}`;
    writeTo(process.stdout, `${[verdict, ...lines].join('\n       ')}\n`);
  });
  const failed = results.filter((lines) => lines.length > 0).length;
  writeTo(process.stdout, `${results.length - failed} passed, ${failed} failed\n`);
  return failed === 0;
}
