"""Sinter's Spark application. It makes an RDD of each stage, whose tasks pass bytes to the executor's Sinter process.

Spark schedules, shuffles and retries. Nothing here looks at a row. frames.ts describes the messages.
"""

import fcntl, json, os, re, select, shutil, socket, struct, subprocess, sys, tempfile, threading, time, uuid, zipfile

from pyspark import InheritableThread, SparkConf, SparkContext, SparkFiles

START_SECONDS = 60
TALLY_SECONDS = 0.2


def send(connection, header, body=b""):
    text = json.dumps(header).encode()
    connection.sendall(struct.pack("<II", len(text), len(body)) + text)
    if body:
        connection.sendall(body)


def receive(stream):
    def read(size):
        data = stream.read(size)
        if len(data) < size:
            raise EOFError("the Sinter process has ended")
        return data

    header_size, body_size = struct.unpack("<II", read(8))
    return json.loads(read(header_size)), read(body_size)


# On the executors


def connect_to_sinter(setup):
    """The workers of an executor have one parent, and share one Sinter process, which lives as long as that."""
    node = shutil.which(setup["node"]) if "node" in setup else shutil.which("node") or shutil.which(setup["driverNode"])
    if not node:
        raise RuntimeError(f"Node is missing on {socket.gethostname()}: put it on the PATH, or set spark.sinter.node")
    # Spark removes this folder with the executor. Its path may be too long for a socket.
    folder = os.environ["SPARK_LOCAL_DIRS"].split(",")[0]
    sockets = os.path.join(tempfile.gettempdir(), f"sinter-{setup['id']}-{os.getppid()}")
    path, connection = os.path.join(sockets, "socket"), socket.socket(socket.AF_UNIX)
    with open(os.path.join(folder, "sinter.lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        os.makedirs(sockets, 0o700, exist_ok=True)
        if os.lstat(sockets).st_uid != os.getuid():
            raise RuntimeError(f"{sockets} belongs to another user")
        if connection.connect_ex(path) == 0:
            return connection
        if os.path.exists(path):
            os.remove(path)
        package = tempfile.mkdtemp(prefix="sinter-", dir=folder)
        zipfile.ZipFile(SparkFiles.get("sinter.zip")).extractall(package)
        command = [node, os.path.join(package, "dist/node/spark-executor.cjs"), sockets, str(os.getppid())]
        environment = {**os.environ, "TMPDIR": package}
        process = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=sys.stderr)
        deadline = time.time() + START_SECONDS
        while connection.connect_ex(path) != 0:
            if process.poll() is not None or time.time() > deadline:
                process.kill()
                raise RuntimeError(f"Sinter did not start on {socket.gethostname()}: {node} must be Node 20 or later")
            time.sleep(0.01)
    return connection


def task_runner(setup, job, tasks, broadcasts, counters):
    def run(index, records):
        with connect_to_sinter(setup) as connection, connection.makefile("rb") as stream:
            send(connection, {"options": setup["options"]}, job.value)
            send(connection, {}, tasks.value[index])
            for parcels in [*(each.value for each in broadcasts), (parcel for _, parcel in records)]:
                for parcel in parcels:
                    send(connection, {}, parcel)
            send(connection, {"isEnd": True})
            while "partition" in (frame := receive(stream))[0]:
                counters[1].add(len(frame[1]))
                yield frame[0]["partition"], frame[1]
            if "error" in frame[0]:
                raise RuntimeError(frame[0]["error"])
            counters[0].add(1)

    return run


# On the driver


def own_number(partition):
    return partition


class Job:
    """One connection from Sinter. Its methods are those of ClusterJob, and closing it cancels the job."""

    def __init__(self, context, setup, connection):
        self.context, self.setup, self.connection = context, setup, connection
        self.group, self.lock = uuid.uuid4().hex, threading.Lock()
        self.shuffled, self.broadcasts, self.counters, self.told, self.kept = {}, {}, {}, {}, []

    def begin(self, parts):
        self.job = self.broadcast(parts[0][1])
        self.reply({"slots": self.context.defaultParallelism})

    def send(self, parts, stage, partitions=None):
        if partitions:
            self.shuffled[stage] = self.context.parallelize(parts, 1).partitionBy(partitions, own_number)
        else:
            self.broadcasts[stage] = self.broadcast([parcel for _, parcel in parts])

    def shuffle(self, parts, stage, inputs, partitions):
        self.shuffled[stage] = self.tasks(parts, stage, inputs).partitionBy(partitions, own_number)

    def collect(self, parts, stage, inputs, held):
        tasks = self.tasks(parts, stage, inputs)
        for first in range(0, len(parts), held):
            numbers = list(range(first, min(first + held, len(parts))))
            for partition, parcel in self.context.runJob(tasks, lambda records: records, numbers):
                self.reply({"partition": partition}, parcel)

    def tasks(self, parts, stage, inputs):
        shuffled = [self.shuffled[each] for each in inputs if each in self.shuffled]
        # The union of RDDs that have one partitioner pairs their partitions.
        records = self.context.union(shuffled) if shuffled else self.context.parallelize([], len(parts))
        assert records.getNumPartitions() == len(parts)
        self.counters[stage] = self.context.accumulator(0), self.context.accumulator(0)
        tasks = self.broadcast([task for _, task in parts])
        broadcasts = [self.broadcasts[each] for each in inputs if each in self.broadcasts]
        run = task_runner(self.setup, self.job, tasks, broadcasts, self.counters[stage])
        return records.mapPartitionsWithIndex(run)

    def broadcast(self, value):
        self.kept.append(self.context.broadcast(value))
        return self.kept[-1]

    def reply(self, header, body=b""):
        with self.lock:
            send(self.connection, header, body)

    def tell_tallies(self):
        """Spark runs a stage only once another needs it, so none is news until those before it have begun."""
        for stage, (tasks, size) in list(self.counters.items()):
            tally = {"stage": stage, "tasks": tasks.value, "bytes": size.value}
            if self.told.get(stage) != tally:
                self.told[stage] = tally
                self.reply({"tally": tally})
            if tasks.value == 0:
                break

    def carry_out(self, command, parts, **arguments):
        self.context.setJobGroup(self.group, "Sinter", interruptOnCancel=True)
        try:
            getattr(self, command)(parts, **arguments)
            self.outcome = {"isEnd": True}
        except Exception as error:
            self.outcome = {"error": str(error) or repr(error)}

    def serve(self):
        worker = None
        try:
            stream = self.connection.makefile("rb")
            while True:
                request = receive(stream)[0]
                frames = [receive(stream) for _ in range(request["parts"])]
                request["parts"] = [(header.get("partition"), body) for header, body in frames]
                worker = InheritableThread(target=self.carry_out, kwargs=request)
                worker.start()
                while worker.join(TALLY_SECONDS) or worker.is_alive():
                    self.tell_tallies()
                    if select.select([self.connection], [], [], 0)[0]:
                        return
                if request["command"] == "collect":
                    self.tell_tallies()
                self.reply(self.outcome)
        except (EOFError, OSError):
            pass
        finally:
            while worker and worker.is_alive():
                self.context.cancelJobGroup(self.group)
                worker.join(TALLY_SECONDS)
            self.connection.close()
            for each in self.kept:
                each.destroy()


def main(folder):
    with open(os.path.join(folder, "setup.json")) as file:
        setup = {**json.load(file), "id": uuid.uuid4().hex[:16]}
    with zipfile.ZipFile(os.path.join(folder, "sinter.zip"), "w", strict_timestamps=False) as archive:
        for name, path in setup.pop("files").items():
            archive.write(path, name)
    context = SparkContext(conf=SparkConf().setAll(setup.pop("secrets")))
    context.addFile(archive.filename)
    # Without the setting, an executor has all the cores of its machine.
    cores = re.match(r"local-cluster\[\s*\d+\s*,\s*(\d+)", context.master)
    cores = context.getConf().get("spark.executor.cores", cores and cores[1])
    if cores:
        setup["options"].setdefault("threads", int(cores))
    server = socket.socket(socket.AF_UNIX)
    server.bind(os.path.join(folder, "socket"))
    server.listen()
    print("sinter-is-ready", flush=True)
    waiting = [server]
    # The first connection only tells, by closing, that Sinter has ended.
    while select.select(waiting, [], [], START_SECONDS if len(waiting) == 1 else None)[0] == [server]:
        connection = server.accept()[0]
        if len(waiting) == 1:
            waiting.append(connection)
        else:
            InheritableThread(target=Job(context, setup, connection).serve, daemon=True).start()
    context.stop()


if __name__ == "__main__":
    main(sys.argv[1])
