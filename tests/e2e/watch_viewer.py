"""Runs the compiled viewer with no screen, and saves the symbols that its constellation is given.

    watch_viewer.py ADDRESS SYMBOLS.cf32 PICTURE.png      (in the folder that holds viewer.py)
"""

import sys

from gnuradio import blocks, gr
from PyQt5 import Qt

SYMBOLS = 60000


def main(address, symbols, picture):
    sys.path.insert(0, ".")
    from viewer import viewer
    application = Qt.QApplication([])
    window = viewer(address=address)
    head = blocks.head(gr.sizeof_gr_complex, SYMBOLS)
    sink = blocks.file_sink(gr.sizeof_gr_complex, symbols)
    window.connect(window.carrier, head, sink)
    window.start()
    window.resize(1000, 500)
    window.show()
    timer = Qt.QTimer(timeout=lambda: head.nitems_written(0) == SYMBOLS and application.quit())
    timer.start(200)
    application.exec_()
    window.grab().save(picture)
    window.stop()
    window.wait()
    sink.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
