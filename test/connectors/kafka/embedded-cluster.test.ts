import { testBroker } from '../../support/broker.ts';
import { clusterCases } from './cluster-cases.ts';

clusterCases(() => testBroker());
