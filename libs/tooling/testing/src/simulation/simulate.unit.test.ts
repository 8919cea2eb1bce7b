import { parseConfig } from '@trueup/config';
import fc from 'fast-check';
import { anyScenario, simulationParameters } from './scenario';
import { simulate } from './simulate';
import { memoryLedger, SIMULATED_MAPPING } from './simulated-ledger';

const NO_TIMEOUT_MS = 2 ** 31 - 1;
const config = { name: 'simulation', sources: { 'public.rows': SIMULATED_MAPPING } };
const [source] = parseConfig(JSON.stringify(config), 'simulation').sources;

test(
  'whatever the source, the connector and the consumer do, the core ends equal to the model',
  () =>
    fc.assert(
      fc.asyncProperty(anyScenario, (scenario) => simulate(scenario, memoryLedger(source))),
      simulationParameters(500),
    ),
  NO_TIMEOUT_MS,
);
