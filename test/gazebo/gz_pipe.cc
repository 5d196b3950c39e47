// The Gazebo half of bridge_relay.py, and a recorder of poses. Each pair of arguments is a message type and a topic.
// To standard output, as `TOPIC SEC NSEC` and then:
//   Clock            nothing more
//   Model            [JOINT ANGLE]...
//   Pose_V           [ID NAME X Y Z QW QX QY QZ]... for what is new or has moved, and [ID gone 0 0 0 1 0 0 0]...
// From standard input, as `TOPIC` and then:
//   Double           VALUE
//   JointTrajectory  JOINTS [NAME]... [SEC NSEC [POSITION]...]...
#include <iostream>
#include <map>
#include <mutex>
#include <sstream>

#if __has_include(<gz/transport.hh>)
#include <gz/msgs.hh>
#include <gz/transport.hh>
#else
#include <ignition/msgs/clock.pb.h>
#include <ignition/msgs/double.pb.h>
#include <ignition/msgs/joint_trajectory.pb.h>
#include <ignition/msgs/model.pb.h>
#include <ignition/msgs/pose_v.pb.h>
#include <ignition/transport/Node.hh>
namespace gz = ignition;
#endif

std::mutex output;

void Print(const gz::transport::MessageInfo &info, const gz::msgs::Time &time, const std::string &rest) {
  std::lock_guard<std::mutex> lock(output);
  std::cout << info.Topic() << ' ' << time.sec() << ' ' << time.nsec() << rest << std::endl;
}

void OnClock(const gz::msgs::Clock &clock, const gz::transport::MessageInfo &info) { Print(info, clock.sim(), ""); }

void OnModel(const gz::msgs::Model &model, const gz::transport::MessageInfo &info) {
  std::ostringstream angles;
  angles.precision(12);
  for (const auto &joint : model.joint()) angles << ' ' << joint.name() << ' ' << joint.axis1().position();
  Print(info, model.header().stamp(), angles.str());
}

void OnPoses(const gz::msgs::Pose_V &poses, const gz::transport::MessageInfo &info) {
  static std::map<unsigned, std::string> before;
  std::map<unsigned, std::string> now;
  std::string changes;
  for (const auto &pose : poses.pose()) {
    const auto &at = pose.position();
    const auto &turn = pose.orientation();
    auto &text = now[pose.id()] = ' ' + std::to_string(pose.id()) + ' ' + pose.name();
    for (double value : {at.x(), at.y(), at.z(), turn.w(), turn.x(), turn.y(), turn.z()})
      text += ' ' + std::to_string(value);
    if (text != before[pose.id()]) changes += text;
  }
  for (const auto &[id, text] : before)
    if (!now.count(id)) changes += ' ' + std::to_string(id) + " gone 0 0 0 1 0 0 0";
  before = now;
  Print(info, poses.header().stamp(), changes);
}

gz::msgs::JointTrajectory ReadTrajectory(std::istream &words) {
  gz::msgs::JointTrajectory trajectory;
  int joints;
  words >> joints;
  for (int joint = 0; joint < joints; ++joint) words >> *trajectory.add_joint_names();
  for (int sec, nsec; words >> sec >> nsec;) {
    auto *point = trajectory.add_points();
    point->mutable_time_from_start()->set_sec(sec);
    point->mutable_time_from_start()->set_nsec(nsec);
    for (double position; point->positions_size() < joints && words >> position;) point->add_positions(position);
  }
  return trajectory;
}

int main(int count, char **arguments) {
  std::cin.tie(nullptr);
  gz::transport::Node node;
  std::map<std::string, gz::transport::Node::Publisher> commands, trajectories;
  for (int i = 1; i + 1 < count; i += 2) {
    const std::string type = arguments[i], topic = arguments[i + 1];
    if (type == "Clock") node.Subscribe(topic, OnClock);
    if (type == "Model") node.Subscribe(topic, OnModel);
    if (type == "Pose_V") node.Subscribe(topic, OnPoses);
    if (type == "Double") commands[topic] = node.Advertise<gz::msgs::Double>(topic);
    if (type == "JointTrajectory") trajectories[topic] = node.Advertise<gz::msgs::JointTrajectory>(topic);
  }
  for (std::string line, topic; std::getline(std::cin, line);) {
    std::istringstream words(line);
    words >> topic;
    if (double value; commands.count(topic) && words >> value) {
      gz::msgs::Double message;
      message.set_data(value);
      commands[topic].Publish(message);
    } else {
      trajectories.at(topic).Publish(ReadTrajectory(words));
    }
  }
  gz::transport::waitForShutdown();
}
