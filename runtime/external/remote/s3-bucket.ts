import { AwsV4Signer } from 'aws4fetch';
import { uriEncoded } from '../paths/escapes.ts';
import { NoFiles } from '../paths/glob.ts';
import { type HttpClient, type HttpRequest, type Purpose, type Reply, remoteError, Setback } from './http-client.ts';
import type { Resource } from './resource.ts';
import type { S3Settings } from './s3-settings.ts';
import { documentIn, textIn } from './s3-xml.ts';

export interface S3Request {
  readonly method: string;
  readonly key: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly range?: string;
  readonly body?: Uint8Array<ArrayBuffer>;
  /** The key of an object that the service is to copy. */
  readonly copies?: string;
}

const REGION = /^[\w-]+$/;

async function sha256Of(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Addresses and signs the requests to one bucket. */
export class S3Bucket {
  readonly #settings: S3Settings;
  readonly #signingKeys = new Map<string, ArrayBuffer>();
  #region: string;

  /** `root` is the bucket's URL as the statement spells it, up to the slash after the name. */
  constructor(
    readonly root: string,
    private readonly name: string,
    settings: S3Settings,
  ) {
    this.#settings = settings;
    this.#region = settings.region || 'us-east-1';
  }

  /** A redirect is never followed, since it would take the session's token along. Only the region may be corrected. */
  send<T>(client: HttpClient, purpose: Purpose, request: S3Request, take: (reply: Reply) => Promise<T>): Promise<T> {
    let signedFor = '';
    const signed = () => {
      signedFor = this.#region;
      return this.#signed(request);
    };
    return client.send(purpose, signed, (reply) => {
      const region = reply.headers.get('x-amz-bucket-region') ?? '';
      if (reply.ok || region === signedFor || !REGION.test(region)) return take(reply);
      this.#region = region;
      throw new Setback(`the bucket is in the region ${region}`);
    });
  }

  /** The body of the reply to a request that must succeed. Some work fails after its status is sent, which is `setback`. */
  call(client: HttpClient, purpose: Purpose, request: S3Request, setback?: string) {
    return this.send(client, purpose, request, async (reply) => {
      if (!reply.ok) throw await this.refusal(purpose, reply);
      const document = await documentIn(reply);
      if (setback && document.includes('<Error>')) throw new Setback(setback);
      return { document, etag: reply.headers.get('etag') };
    });
  }

  /** Of the service's words only the code is passed on. The rest may quote the key's id and the token. */
  async refusal(purpose: Purpose, reply: Reply): Promise<Error> {
    const code = textIn(await documentIn(reply), 'Code')?.match(/^[A-Za-z]{1,60}$/)?.[0];
    if (code === 'RequestTimeout') return new Setback('the request timed out');
    if (code === 'NoSuchBucket') return remoteError(purpose, 'no such bucket');
    if (reply.status === 404 && purpose.action === 'read') return new NoFiles(purpose.name);
    const answer = `the server answers ${reply.status}${code ? ` ${code}` : ''}`;
    if (reply.status < 400) return remoteError(purpose, `the server redirects; check the region and the endpoint`);
    const isAnonymous = reply.status === 403 && !this.#settings.accessKeyId;
    return remoteError(purpose, isAnonymous ? `${answer}; no AWS_ACCESS_KEY_ID or s3 option is set` : answer);
  }

  resource(client: HttpClient, key: string): Resource {
    const purpose: Purpose = { action: 'read', name: this.root + key };
    // An object that was stored with a content coding can be read in parts only as it is stored.
    const query = this.#settings.accessKeyId ? { 'response-content-encoding': 'identity' } : {};
    return {
      ...purpose,
      identity: `${this.#settings.endpoint} ${purpose.name}`,
      request: (method, range, take) => this.send(client, purpose, { method, key, query, range }, take),
      refusal: (reply) => this.refusal(purpose, reply),
    };
  }

  #address(): string {
    const { endpoint } = this.#settings;
    if (!/^\w[\w.-]*$/.test(this.name)) throw new Error('that is not the name of a bucket');
    if (!REGION.test(this.#region)) throw new Error('the region is not valid');
    if (endpoint) {
      const url = endpoint.includes('://') ? endpoint : `https://${endpoint}`;
      if (!/^https?:\/\/[^@?#]+$/i.test(url) || !URL.canParse(url)) throw new Error('the endpoint is not a valid URL');
      return `${url.replace(/\/+$/, '')}/${this.name}`;
    }
    const host = `s3.${this.#region}.amazonaws.com${this.#region.startsWith('cn-') ? '.cn' : ''}`;
    // Amazon's certificate covers one more label, so a name with dots goes into the path.
    return /^[a-z\d-]+$/.test(this.name) ? `https://${this.name}.${host}` : `https://${host}/${this.name}`;
  }

  async #signed({ method, key, query = {}, range, body, copies }: S3Request): Promise<HttpRequest> {
    if (/(^|\/)\.\.?(\/|$)/.test(key)) throw new Error('a key cannot have "." or ".." as a folder');
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${uriEncoded(value)}`,
    );
    const url = `${this.#address()}/${key.split('/').map(uriEncoded).join('/')}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`;
    const source = copies && { 'x-amz-copy-source': `/${this.name}/${copies.split('/').map(uriEncoded).join('/')}` };
    const request = { url, method, headers: { ...(range && { range }), ...source }, body, redirect: 'manual' } as const;
    const [accessKeyId, secretAccessKey, sessionToken] = (
      ['accessKeyId', 'secretAccessKey', 'sessionToken'] as const
    ).map((name) => this.#settings[name]?.trim() ?? '');
    if (!accessKeyId && !secretAccessKey) return request;
    if (!accessKeyId || !secretAccessKey) throw new Error('an access key needs both its id and its secret');
    if (/[^ -~]/.test(accessKeyId + sessionToken))
      throw new Error('the credentials hold characters that cannot be sent');
    const signer = new AwsV4Signer({
      url,
      method,
      headers: { ...request.headers, ...(body && { 'x-amz-content-sha256': await sha256Of(body) }) },
      accessKeyId,
      secretAccessKey,
      sessionToken,
      service: 's3',
      region: this.#region,
      cache: this.#signingKeys,
    });
    return { ...request, headers: (await signer.sign()).headers };
  }
}
