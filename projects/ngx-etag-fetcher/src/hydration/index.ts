export { isJson as ɵisJson } from './is-json';
export { type TransferStateOptions, withTransferState } from './with-transfer-state';
