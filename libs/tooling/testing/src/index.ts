export { compareWithBilling } from './billing-oracle';
export { makeCertificates } from './certificates';
export { checkDays, named, REPAIR } from './check-days';
export { createDatabase, stackSetting, uniqueName } from './create-database';
export { eventually } from './eventually';
export {
  allResolved,
  countRows,
  paged,
  stopConnector,
  tellConnector,
  withPipeline,
} from './fault-drill';
export { billing, items, ITEMS_MAPPING } from './fixtures';
export { hintedItems, itemEvent, ledgerLines, writeEvents } from './hinted-items';
export { ItemEvents } from './item-events';
export { Neighbour } from './neighbour';
export { copyRetail, RETAIL_MAPPING } from './online-retail';
export { CARD, dumpTables, EMAIL, leaksIn, PRIVACY_KEY, SPACED_CARD } from './planted-secrets';
export { runTrueup } from './run-trueup';
export { contextRow, quoteRate, sale, shop } from './shop';
export { startStandIn } from './stand-in';
export { startTcpProxy } from './tcp-proxy';
export { TestPipeline } from './test-pipeline';
export { TrueupProcess } from './trueup-process';
export { startUsersConnector } from './users-connector';
export { serverVictim, serviceVictim } from './victims';
export { WIRE_FORMATS } from './wire-formats';
export { writeUnseen } from './write-unseen';
