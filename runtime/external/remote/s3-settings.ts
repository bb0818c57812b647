/** How to reach `s3://` URLs. In Node, what is absent comes from the `AWS_…` variables of the environment. */
export interface S3Settings {
  /** Without a key, requests are not signed, which serves for public buckets. */
  readonly accessKeyId?: string;
  readonly secretAccessKey?: string;
  readonly sessionToken?: string;
  readonly region?: string;
  /** The URL of a service other than Amazon's, such as `http://localhost:9000`. */
  readonly endpoint?: string;
}

export const S3_SETTING_NAMES = ['accessKeyId', 'secretAccessKey', 'sessionToken', 'region', 'endpoint'];

/** The parts of a key all come from one place. An empty variable counts as none. */
export function completed(given: S3Settings, variables: Readonly<Record<string, string | undefined>>): S3Settings {
  const { accessKeyId, secretAccessKey, sessionToken } =
    given.accessKeyId === undefined && given.secretAccessKey === undefined
      ? {
          accessKeyId: variables.AWS_ACCESS_KEY_ID,
          secretAccessKey: variables.AWS_SECRET_ACCESS_KEY,
          sessionToken: variables.AWS_SESSION_TOKEN,
        }
      : given;
  const region = given.region || variables.AWS_REGION || variables.AWS_DEFAULT_REGION;
  const endpoint = given.endpoint || variables.AWS_ENDPOINT_URL_S3 || variables.AWS_ENDPOINT_URL;
  return { accessKeyId, secretAccessKey, sessionToken, region, endpoint };
}
