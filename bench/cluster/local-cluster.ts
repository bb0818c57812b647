/** Two executors on this machine, each with one core and a heap of 1 GB. */
export const LOCAL_CLUSTER = 'local-cluster[2,1,1024]';

/** With `SPARK_LOCAL_IP=127.0.0.1`, these keep Spark off the network. */
export const LOOPBACK = {
  'spark.ui.enabled': 'false',
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
};
