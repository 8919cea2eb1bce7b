export { billingDatabase } from './billing-database';
export { causeDrift } from './cause-drift';
export { createBillingSchema } from './create-billing-schema';
export { generate } from './generate';
export { madeUpRates } from './made-up-rates';
