import type { Runtime, Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { WeirError } from '../../shared/errors.ts';

const SLOT = '__weirInspected';
const GROUP = 'weir';

/** A session on one's own thread answers before `post` returns. */
function ask<Answer>(session: Session, method: string, parameters: object): Answer {
  let outcome: { error: Error | null; answer: unknown } | undefined;
  session.post(method, { objectGroup: GROUP, ...parameters }, (error, answer) => {
    outcome = { error, answer };
  });
  if (!outcome || outcome.error) throw new WeirError(`A function could not be inspected: ${outcome?.error?.message}`);
  return outcome.answer as Answer;
}

/**
 * Which of `names` a function would find in the scopes around it, and their values. A function's text alone cannot
 * tell a broadcast from any other variable, nor a script's own `crypto` from the global one, so this asks V8.
 */
export function capturedValues(fn: unknown, names: readonly string[]): Map<string, unknown> {
  const captured = new Map<string, unknown>();
  if (names.length === 0) return captured;
  const inspector: typeof import('node:inspector') = createRequire(import.meta.url)('node:inspector');
  const session = new inspector.Session();
  const propertiesOf = (objectId: string | undefined): Runtime.GetPropertiesReturnType =>
    ask(session, 'Runtime.getProperties', { objectId, ownProperties: true });

  session.connect();
  Object.defineProperty(globalThis, SLOT, { value: { fn, captured }, configurable: true });
  try {
    const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression: `${SLOT}.fn` });
    const scopes = propertiesOf(result.objectId).internalProperties?.find(({ name }) => name === '[[Scopes]]');
    // Innermost first.
    for (const { value: scope } of propertiesOf(scopes?.value?.objectId).result) {
      if (!scope?.objectId || scope.description === 'Global') continue;
      for (const { name, value } of propertiesOf(scope.objectId).result) {
        if (!names.includes(name) || captured.has(name)) continue;
        captured.set(name, undefined);
        if (!value?.objectId) continue;
        ask(session, 'Runtime.callFunctionOn', {
          objectId: value.objectId,
          functionDeclaration: `function (name) { ${SLOT}.captured.set(name, this); }`,
          arguments: [{ value: name }],
        });
      }
    }
    return captured;
  } finally {
    Reflect.deleteProperty(globalThis, SLOT);
    session.disconnect();
  }
}
