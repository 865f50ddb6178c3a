let channel: MessageChannel | undefined;
const waiting: (() => void)[] = [];

/** Lets every pending promise run. Unlike `setTimeout`, a message is never throttled or faked. */
export function flush(): Promise<void> {
  return new Promise((resolve) => {
    // Jest's jsdom has none.
    if (typeof MessageChannel === 'undefined') return void setTimeout(resolve);
    channel ??= new MessageChannel();
    waiting.push(resolve);
    channel.port1.onmessage = release;
    channel.port2.postMessage(0);
  });
}

function release(): void {
  waiting.shift()!();
  // A port with a listener would keep Node running.
  if (!waiting.length) channel!.port1.onmessage = null;
}
