#!/usr/bin/env bash
# One rank per GPU. Ten minutes before the time limit Slurm signals the ranks, which write a
# checkpoint and exit 5; the job then queues itself again and goes on from there.
#SBATCH --job-name=cylinder
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append

srun --mpi=pmix kclbm run cylinder --backend cuda --out "$SLURM_SUBMIT_DIR/cylinder" --resume
status=$?
if ((status == 5)); then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
