import { clusterCases } from './cluster-cases.ts';
import { testBroker } from './test-broker.ts';

clusterCases(testBroker);
