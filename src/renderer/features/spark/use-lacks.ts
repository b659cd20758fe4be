import type { Lack } from '../../../main/shared/history/spark.ts';
import { useBatches } from '../../state/batches.ts';

const NONE: Lack[] = [];

/** The figures that the history being shown does not have. Only an imported Spark job lacks any. */
export function useLacks(): Lack[] {
  return useBatches(({ runs }) => runs[0]?.spark?.lacks ?? NONE);
}
