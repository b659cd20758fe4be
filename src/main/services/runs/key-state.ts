import { catalog } from '../../catalog/index.ts';
import { shownState, type WideSpec } from '../../contracts/operator.ts';
import type { Plan } from '../../contracts/plan.ts';
import { KeyedState } from '../../engine/state/keyed-state.ts';
import { toJson } from '../../formats/values/json.ts';
import { groupOf, keyId } from '../../formats/values/keys.ts';
import { InputError } from '../../shared/errors.ts';
import { messages } from '../../shared/messages/catalogs/runs.ts';
import { NOW, readCheckpoint, readState } from '../../storage/checkpoint-log.ts';
import { queryPipeline } from '../../storage/database.ts';
import { pipelineFolder } from '../../storage/pipeline-folder.ts';

/**
 * Reads one key's state from the checkpoint rather than the cores, so it sees only what is committed and delays no
 * batch.
 */
export function readKeyState(home: string, plan: Plan, id: string, key: unknown): { batchId?: number; json?: string } {
  const stateful = plan.nodes.filter(({ saves }) => saves === 'state');
  const node = stateful.find((each) => each.id === id);
  if (!node) {
    const asked = { name: plan.name, node: id };
    const nodes = stateful.map((each) => each.id);
    throw new InputError(nodes.length > 0 ? messages.notStateful({ ...asked, nodes }) : messages.noneStateful(asked));
  }
  const spec = catalog.get(node.type) as WideSpec;
  const group = spec.placement(node.settings) === 'key' ? groupOf(key) : 0;
  const state = new KeyedState();
  const batchId = queryPipeline(pipelineFolder(home, plan.name), (database) =>
    database.transaction(() => {
      const blocks = readState(database, id, NOW).map(({ data }) => data);
      state.restore(blocks, (each) => each === group);
      return readCheckpoint(database).committedBatchId;
    })(),
  );
  const wanted = keyId(key);
  for (const [each, value] of shownState(spec, (name) => state.group(group).table(name), node.settings)) {
    if (keyId(each) === wanted) return { batchId, json: toJson(value) };
  }
  return { batchId };
}
