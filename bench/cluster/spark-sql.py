"""Answers queries with Spark SQL, for the comparison in versus.ts. Each line from the socket is one, as JSON."""

import json, socket, sys

from pyspark.sql import SparkSession

spark = SparkSession.builder.appName("Spark SQL").getOrCreate()
connection = socket.socket(socket.AF_UNIX)
connection.connect(sys.argv[1])
for line in connection.makefile():
    try:
        reply = {"rows": len(spark.sql(json.loads(line)).collect())}
    except Exception as error:
        reply = {"error": str(error)[:500]}
    connection.sendall((json.dumps(reply) + "\n").encode())
spark.stop()
