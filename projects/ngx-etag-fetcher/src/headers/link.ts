/** A target, a parameter or the comma between links. Unclosed ones run on, so the time is linear. */
const PART = /<([^>]*)>?|;\s*([^\s=;,<]*)\s*(?:=\s*(?:"((?:\\.|[^"\\])*)"?|([^\s;,]*)))?|,/g;

/** The target of the first link with a relation (RFC 8288), as written. */
export function findLink(header: string | null, relation: string): string | undefined {
  let link: { target: string; rel?: string; hasAnchor?: boolean } | undefined;
  const links: NonNullable<typeof link>[] = [];
  for (const [, target, name, quoted, token] of (header ?? '').matchAll(PART)) {
    if (target !== undefined) links.push((link = { target }));
    else if (name === undefined) link = undefined;
    else if (link && name.toLowerCase() === 'rel') link.rel ??= quoted ?? token ?? '';
    // With an anchor, the link is about some other resource.
    else if (link && name.toLowerCase() === 'anchor') link.hasAnchor = true;
  }
  return links.find(
    ({ rel = '', hasAnchor }) => !hasAnchor && rel.toLowerCase().split(/\s/).includes(relation),
  )?.target;
}
