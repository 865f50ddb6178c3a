/** The pages that a list was joined from, so that an index can skip those that it has seen. */
export const pagesOfList = /* @__PURE__ */ new WeakMap<readonly unknown[], readonly unknown[][]>();
