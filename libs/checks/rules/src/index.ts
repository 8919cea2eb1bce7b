export { confirmedRefundFaults } from './confirm-refund-faults';
export { countBreaches } from './count-breaches';
export { type RefundFault, refundLinks } from './find-refund-faults';
