import type { Services } from '../../services/index.ts';
import type { TopicCalls } from '../../shared/contract/topics.ts';
import { type Emit, type Handlers, nothing } from './handler.ts';

export function topicHandlers(services: Services, emit: Emit): Handlers<TopicCalls> {
  services.broker.onChange((status) => emit('broker.changed', status));
  return {
    'broker.status': { argument: nothing, run: () => services.broker.status ?? null },
  };
}
