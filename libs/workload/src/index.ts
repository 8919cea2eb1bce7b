export { causeDrift } from './cause-drift';
export { createBillingSchema } from './create-billing-schema';
export { generate } from './generate';
export type { GenerateOptions } from './generate-options';
export { madeUpRates } from './made-up-rates';
