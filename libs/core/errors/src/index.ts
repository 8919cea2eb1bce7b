export { certificateAdvice } from './certificate-advice';
export { describeError, errorCode } from './describe-error';
export { describeFault, type Fault, faultOf, refuse } from './fault';
export { UserError } from './user-error';
