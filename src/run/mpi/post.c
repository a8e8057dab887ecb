#include "run/mpi/post.h"

#include <stdlib.h>
#include <time.h>

enum { TAG_NOTE, TAG_BYTES };
enum { FIRST_NAP = 20000, LONGEST_PIECE = 1 << 30 };

void post_nap(long nanoseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = nanoseconds}, NULL);
}

void post_nap_until(MPI_Request request)
{
    int done = 0;
    for (long nap = FIRST_NAP;; nap = nap < POST_IDLE_NAP / 2 ? 2 * nap : POST_IDLE_NAP) {
        for (int poll = 0; poll < 8; poll++) { // a transfer moves only while MPI is called
            MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
            if (done) {
                return;
            }
        }
        post_nap(nap);
    }
}

void post_send(int rank, rank_note note)
{
    MPI_Send(&note, sizeof note, MPI_BYTE, rank, TAG_NOTE, MPI_COMM_WORLD);
}

bool post_receive(int *rank, rank_note *note)
{
    int waiting = 0;
    MPI_Status status;
    for (int poll = 0; poll < 2 && !waiting; poll++) { // the first may only fetch the mail
        MPI_Iprobe(MPI_ANY_SOURCE, TAG_NOTE, MPI_COMM_WORLD, &waiting, &status);
    }
    if (waiting) {
        *rank = status.MPI_SOURCE;
        MPI_Recv(note, sizeof *note, MPI_BYTE, *rank, TAG_NOTE, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    return waiting;
}

static int piece_at(const byte_buffer *bytes, size_t start)
{
    return bytes->size - start < LONGEST_PIECE ? (int)(bytes->size - start) : LONGEST_PIECE;
}

void post_send_bytes(int rank, const byte_buffer *bytes)
{
    for (size_t start = 0; start < bytes->size; start += LONGEST_PIECE) {
        MPI_Request request;
        MPI_Isend(bytes->data + start, piece_at(bytes, start), MPI_BYTE, rank, TAG_BYTES,
                  MPI_COMM_WORLD, &request);
        post_nap_until(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

void post_receive_bytes(int rank, const byte_buffer *bytes)
{
    for (size_t start = 0; start < bytes->size; start += LONGEST_PIECE) {
        MPI_Request request;
        MPI_Irecv(bytes->data + start, piece_at(bytes, start), MPI_BYTE, rank, TAG_BYTES,
                  MPI_COMM_WORLD, &request);
        post_nap_until(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

void post_abort(const char *cause)
{
    fprintf(stderr, "spindrift: %s\n", cause);
    MPI_Abort(MPI_COMM_WORLD, 1);
    _Exit(1);
}
