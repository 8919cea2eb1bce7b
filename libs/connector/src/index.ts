export { applyConnector } from './apply-connector';
export { connectOf, ownSlot } from './own-connector';
export { resetConnector } from './reset-connector';
