export { compareWithBilling } from './billing-oracle';
export { createDatabase, stackSetting, uniqueName } from './create-database';
export { eventually } from './eventually';
export { billing, items, ITEMS_MAPPING } from './fixtures';
export { startPager } from './pager';
export { startStandIn } from './stand-in';
export { TestPipeline } from './test-pipeline';
export { TrueupProcess } from './trueup-process';
export { serverVictim, serviceVictim } from './victims';
