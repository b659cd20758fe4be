import { faultsBelow } from './rule.ts';

const faults = faultsBelow(process.cwd());
console.log(faults.join('\n') || 'Every import points down the layers.');
process.exitCode = faults.length > 0 ? 1 : 0;
