interface HeapSnapshot {
  snapshot: { meta: { node_fields: string[]; node_types: [string[]] } };
  nodes: number[];
}

/** Compiled code, and the browser's own objects, such as its console's record of failed requests. */
const NOT_DATA = ['code', 'native'];

export function dataBytesOf({ snapshot, nodes }: HeapSnapshot): number {
  const {
    node_fields: fields,
    node_types: [types],
  } = snapshot.meta;
  const typeAt = fields.indexOf('type');
  const sizeAt = fields.indexOf('self_size');
  let bytes = 0;
  for (let node = 0; node < nodes.length; node += fields.length) {
    if (!NOT_DATA.includes(types[nodes[node + typeAt]!]!)) bytes += nodes[node + sizeAt]!;
  }
  return bytes;
}
