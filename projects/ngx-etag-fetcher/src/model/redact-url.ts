const SECRET_PARAMETER =
  /([?&](?:(?:access|id|refresh|auth|private)?[-_]?token|api[-_]?key|password|(?:client_)?secret)=)[^&#]*/gi;

/** Hides the credentials that URLs are known to carry. */
export function redactUrl(url: string): string {
  return url.replace(SECRET_PARAMETER, '$1***').replace(/^(\w+:\/\/)[^/?#]*@/, '$1');
}
