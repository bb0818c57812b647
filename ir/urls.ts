/** Whether a path is a URL. A scheme has two letters at least, which tells it from a drive. */
export const isUrl = (path: string): boolean => /^[a-z][a-z\d+.-]+:\/\//i.test(path);

/** `user:password@`, also where the password holds a `/` that should have been escaped. A number there is a port. */
const USER = String.raw`[^/?#]*@|[^/?#@:[]*:(?!\d*(?:[/?#]|$))[^@]*@`;
const WEB_URL = new RegExp(`^([^:]+://)(${USER})?([^?#]*)(.*)$`, 's');
/** In the key of an object, `?` is a wildcard and `#` a character, unless what follows is another tool's credentials. */
const S3_URL = new RegExp(String.raw`^(s3a?://)(${USER})?(.*?)(\?(?:s3_|x-amz-|awsaccesskeyid).*)?$`, 'is');

/** The scheme, the user and password, the place, and the query. The second and the last may be secret. */
const partsOf = (url: string): (string | undefined)[] => (S3_URL.exec(url) ?? WEB_URL.exec(url) ?? []).slice(1);

/** What a path is called in messages, plans and results: a URL loses its user, its password and its query. */
export function publicName(path: string): string {
  if (!isUrl(path)) return path;
  const [scheme, , place] = partsOf(path);
  return `${scheme}${place}`;
}

const hidden = (secret = ''): string => secret.replace(/[^@?]/g, '*');

/** A text that may quote SQL, with asterisks for the secrets of its URLs. Every other character keeps its place. */
export function maskUrls(text: string): string {
  return text.replace(/\b[a-z][a-z\d+.-]{1,15}:\/\/(?:[^\n'"]|'')*/gi, (url) => {
    const [scheme, user, place, query] = partsOf(url);
    return `${scheme}${hidden(user)}${place}${hidden(query)}`;
  });
}
