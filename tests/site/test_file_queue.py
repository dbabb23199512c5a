import threading
from contextlib import suppress
from queue import Empty

from kombu import Connection

from railrisk_site.file_queue import Transport


def test_a_reader_never_meets_a_half_written_message(tmp_path):
    options = dict.fromkeys(("data_folder_in", "data_folder_out", "control_folder"), str(tmp_path))
    writer, reader = (Connection(transport=Transport, transport_options=options).channel() for _ in range(2))
    thread = threading.Thread(target=lambda: [writer._put("short", {"n": n}) for n in range(1_000)])
    thread.start()
    received = []
    while thread.is_alive() or reader._size("short"):
        with suppress(Empty):
            received.append(reader._get("short")["n"])
    assert sorted(received) == list(range(1_000))
