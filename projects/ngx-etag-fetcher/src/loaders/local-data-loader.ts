/** Looks items up by id, synchronously, in one version of a list. */
export class LocalDataLoader<Id extends PropertyKey = string | number, Item = unknown> {
  constructor(protected readonly byId: Readonly<Record<Id, Item>>) {}

  load(id: Id): Item | undefined {
    return Object.hasOwn(this.byId, id) ? this.byId[id] : undefined;
  }

  loadMany(ids: readonly Id[]): (Item | undefined)[] {
    return ids.map((id) => this.load(id));
  }
}
