import type { LoadServices } from '../../services/container.ts';

/** What Tab offers for a command that takes the name of a pipeline that has run. */
export async function completePipelines(_flag: string | undefined, services: LoadServices): Promise<string[]> {
  const { history } = await services('history');
  return history.pipelines().map(({ name }) => name);
}
