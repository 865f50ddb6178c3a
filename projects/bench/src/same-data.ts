/** Returns a check that throws when a contestant has other data at a step than the first one had. */
export function sameData(): (step: string, contestant: string, data: unknown) => void {
  const firsts = new Map<string, { contestant: string; text: string }>();
  return (step, contestant, data) => {
    const text = JSON.stringify(data);
    const first = firsts.get(step) ?? { contestant, text };
    firsts.set(step, first);
    if (first.text === text) return;
    throw new Error(
      `${step}: ${contestant} has ${text}, but ${first.contestant} has ${first.text}`,
    );
  };
}
