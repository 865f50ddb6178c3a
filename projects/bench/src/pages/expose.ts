/** Offers functions to `Tab.call`. */
export function expose<Api>(api: Api): void {
  Object.assign(globalThis, { api });
}
