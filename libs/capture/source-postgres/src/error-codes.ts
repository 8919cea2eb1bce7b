export const INSUFFICIENT_PRIVILEGE = '42501';
export const OBJECT_IN_USE = '55006';
export const READ_ONLY_TRANSACTION = '25006';
export const UNDEFINED_TABLE = '42P01';
