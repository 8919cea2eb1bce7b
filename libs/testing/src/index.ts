export { compareWithBilling } from './billing-oracle';
export { createDatabase, stackSetting, uniqueName } from './create-database';
export { eventually } from './eventually';
export { billing, items, ITEMS_MAPPING } from './fixtures';
export { ItemEvents } from './item-events';
export { startStandIn } from './stand-in';
export { TestPipeline } from './test-pipeline';
export { TrueupProcess } from './trueup-process';
export { serverVictim, serviceVictim } from './victims';
export { WIRE_FORMATS } from './wire-formats';
export { checkDays, named, REPAIR } from './check-days';
export { Neighbour } from './neighbour';
export { makeCertificates } from './certificates';
export { writeUnseen } from './write-unseen';
export { hintedItems, itemEvent, ledgerLines, writeEvents } from './hinted-items';
export { startUsersConnector } from './users-connector';
export {
  allResolved,
  countRows,
  paged,
  stopConnector,
  tellConnector,
  withPipeline,
} from './fault-drill';
export { startTcpProxy } from './tcp-proxy';
export { contextRow, quoteRate, sale, shop } from './shop';
export { CARD, dumpTables, EMAIL, leaksIn, PRIVACY_KEY, SPACED_CARD } from './planted-secrets';
